use crate::scratch::{PLAN, Scratch};

fn with_shards(count: u32) -> Scratch {
    let scratch = Scratch::new().with("plan.toml", PLAN);
    (0..count).for_each(|i| _ = scratch.run(&format!("run plan.toml --shard {i}/{count} --out s/{i}")).ok());
    scratch
}

#[test]
fn seven_shards_in_any_order_give_the_bytes_of_one_run() {
    let scratch = with_shards(7);
    let printed = scratch.run("run plan.toml --out whole").ok().stdout;
    for (number, shards) in
        ["s", "s/6 s/5 s/4 s/3 s/2 s/1 s/0", "s/3 s/0 s/5 s/1 s/6 s/2 s/4"].iter().enumerate()
    {
        assert_eq!(scratch.run(&format!("merge {shards} --out merged{number}")).ok().stdout, printed);
        scratch.assert_same_results("whole", &format!("merged{number}"));
    }
    scratch.run("run plan.toml --out merged0").ends(0, &["finished already"]);
}

#[test]
fn merge_names_each_shard_that_does_not_belong() {
    let scratch = with_shards(3).with("other.toml", PLAN.replace("seed = 9", "seed = 8"));
    let merge = |shards: &str, words: &[&str]| {
        _ = scratch.run(&format!("merge {shards} --out merged")).ends(2, words)
    };
    merge("s/0 s/2", &["shard 1/3 is missing"]);
    merge("s/0 s/1 s/1", &["shard 1/3 is repeated", "shard 2/3 is missing"]);
    scratch.run("run other.toml --shard 2/3 --out other").ok();
    merge("s/0 s/1 other", &["other is from another plan: it has seed = 8, not 9"]);
    scratch.run("run plan.toml --shard 2/9 --out ninth").ok();
    merge("s/0 s/1 ninth", &["ninth is shard 2/9"]);
    scratch.run("run plan.toml --shard 1/3 --out s/0").ends(2, &["holds shard 0/3, not 1/3"]);
    scratch.run("merge s/0 s/1 s/2 --out s/0 --force").ends(2, &["is one of the shards"]);

    scratch.write("s/1/instances.csv", scratch.read("s/1/instances.csv").replacen("mm", "nf", 1));
    scratch.write("s/2/checkpoint.json", "{");
    merge("s", &["instances.csv is damaged", "checkpoint.json is damaged"]);
    assert!(!scratch.path("merged").exists());
    (1..3).for_each(|i| {
        _ = scratch.run(&format!("run plan.toml --shard {i}/3 --out s/{i}")).ends(0, &["is damaged"])
    });
    scratch.run("merge s --out merged").ok();
}

#[test]
fn shards_of_other_input_data_are_refused() {
    let scratch = Scratch::new();
    for (shard, sizes) in ["5 4 3", "5 4 2"].iter().enumerate() {
        scratch.write("sizes.txt", sizes);
        scratch.run(&format!("sweep --dist empirical:sizes.txt --capacity 9 --instances 9 --shard {shard}/2 --out s/{shard}")).ok();
    }
    scratch.run("merge s --out merged").ends(2, &["other input data", "empirical:sizes.txt"]);
}

#[test]
fn slurm_scripts_can_be_printed_without_slurm() {
    let scratch = Scratch::new().with("my plan.toml", PLAN);
    scratch.run("run my~plan.toml --shard 1/4 --out it's~50%/shards/1").ok();
    let printed = scratch
        .run("slurm my~plan.toml --shards 4 --out it's~50% --print --partition p --time 5 -- --qos=low")
        .ok()
        .stdout;
    for part in [
        "--array='0,2-3' ",
        "--partition=p --time=5 --qos=low",
        "afterok:",
        "it's 50%%/logs/merge.log\" ",
        "my plan.toml' --shard",
    ] {
        assert!(printed.contains(part), "{part} in {printed}");
    }
    assert!(!scratch.path("it's 50%/logs").exists());
}

#[test]
fn rows_of_sweeps_that_differ_only_in_their_bound_name_it() {
    let plan =
        "algo = \"mm\"\ninstances = 4\n[[sweep]]\nbound = \"l1\"\n[[sweep]]\nbound = \"exact\"\neffort = 1\n";
    let scratch = Scratch::new().with("plan.toml", plan);
    scratch.run("run plan.toml --per-instance --out whole").ok();
    let rows = crate::scratch::rows(&scratch.read("whole/instances.csv"));
    let ends: Vec<_> = rows.iter().map(|row| [row["bound"].as_str(), &row["effort"]]).collect();
    assert_eq!(ends, [[["l1", ""]; 4], [["exact", "1"]; 4]].concat());
    for shard in 0..2 {
        scratch.run(&format!("run plan.toml --per-instance --shard {shard}/2 --out shards/{shard}")).ok();
    }
    scratch.run("merge shards --out merged").ok();
    assert_eq!(scratch.read("merged/instances.csv"), scratch.read("whole/instances.csv"));
}
