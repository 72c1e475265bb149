# The commands of the manual of 0.3.0, without Slurm. Long sweeps have fewer instances, and hunts less time.
# Each table goes to a file under out/.
mkdir -p out/uniform out/triplets

packbench sweep --k 2..5,inf --instances 100 --per-instance --out out/first > out/sweep.csv
packbench report out/first
packbench list > out/list.csv
echo 7 6 5 4 3 2 1 | packbench pack - --capacity 10 --algo mm,nfd,ffd > out/pack.csv
packbench sweep --dist uniform,weibull:45%:3 --n 100,1000 --k 2..5,inf --algo mm,nfd,ffd --instances 2
packbench generate --dist weibull:45%:3 --n 100 --index 4711 | packbench pack - --algo mm,ffd
packbench sweep --dist uniform:25%:50% --n 1e5 --algo mm,bfd --bound grid --instances 2
packbench generate --dist uniform:20:100 --capacity 150 | packbench solve - --k 3,inf > out/solve.csv
packbench sweep --bound exact --algo mm,best-max-min,ffd --instances 100
packbench limit --dist uniform:20:100 --capacity 150 --k 3,inf --algo mm,nfd,ffd,nf > out/limit.csv

cat > out/plan.toml <<'END'
seed = 7
k = "2..5,inf"
algo = ["mm", "nfd", "ffd"]

[[sweep]]
dist = ["uniform", "triplets"]
n = [100, 1e4]
instances = { 100 = 1e2, 10000 = 2 }

[[sweep]]
n = 50
bound = "exact"
instances = 1e2
END
packbench run out/plan.toml --dry-run > out/dry-run.csv
for i in 0 1 2 3 4 5 6 7; do packbench run out/plan.toml --shard $i/8 --out out/shards/$i; done
packbench merge out/shards --out out/merged
packbench sweep --n 1e7 --algo ff,wf --instances 8 --threads 8 --memory 1G --dry-run

for set in uniform triplets; do
  for i in 0 1 2 3 4 5 6 7; do packbench generate --dist $set --capacity 1000 --n 60 --index $i > out/$set/$i.txt; done
done
packbench compare out/uniform out/triplets --algo mm,ffd,bf --bound exact --out out/sets
packbench report out/sets

printf 'name,length,qty\nshelf,0.8,4\nside,1.2,2\n"door, left",1/3,3\n' > out/parts.csv
packbench pack out/parts.csv --capacity 2.5 --algo mm,ffd --assignment out/bins.csv --svg out/bins.svg
packbench check out/parts.csv out/bins.csv --capacity 2.5 > out/check.csv
packbench solve out/parts.csv --capacity 2.5 --k 3
printf '2 100\n%% id size\n1 60\n2 30\n' | packbench pack - --skip 1 --comment-mark % --header off --column 2 --capacity 100

printf 'job,cpu,memory\na,96,128\nb,64,512\nc,32,640\nd,64,256\n' > out/jobs.csv
packbench pack out/jobs.csv --column cpu,memory --capacity 128,768 --algo mm,dot --assignment out/nodes.csv
packbench check out/jobs.csv out/nodes.csv --column cpu,memory --capacity 128,768
packbench sweep --dist uniform:100:400 --capacity 1000 --dimensions 2,3,5,10 --algo nfd,mm,ffd --instances 100
packbench generate --dimensions 3 --n 50 | packbench pack - --measure max

packbench adversary thm10 --m 60 --k 6 | packbench pack - --k 6 --algo mm,best-max-min,ffd
packbench adversary to-two --k 3 --algo thin-fat > out/worst.txt
packbench hunt --algo mm --k 6 --iterations 3000 --out out/mm-6 > out/hunt.csv
packbench certify out/mm-6/certificate.json --shrink out/small.json > out/certify.csv
