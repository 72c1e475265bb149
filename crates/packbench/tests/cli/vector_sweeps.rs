//! `sweep` in several dimensions.

use crate::scratch::{Scratch, number, rows};

const FLAGS: &str =
    "--dist uniform:1:60%,planted:4 --capacity 100 --n 30 --k 3,inf --instances 70 --per-instance";

#[test]
fn each_row_is_what_pack_gives_for_the_generated_instance() {
    let scratch = Scratch::new();
    scratch.run(&format!("sweep {FLAGS} --dimensions 1,3 --measure max --algo ff,mm,dot --out out")).ok();
    let all = rows(&scratch.read("out/instances.csv"));
    assert_eq!(all.len(), 2 * 2 * 70 * 6);
    for row in all.iter().filter(|row| row["index"] == "66") {
        let [dist, dimensions, algo, k] = ["dist", "dimensions", "algo", "k"].map(|column| &row[column]);
        let generate =
            format!("generate --dist {dist} --dimensions {dimensions} --capacity 100 --n 30 --index 66");
        let instance = scratch.run(&generate).ok().stdout;
        let packed =
            scratch.pipe(&instance, &format!("pack - --algo {algo} --k {k} --measure max")).rows().remove(0);
        assert_eq!([&packed["bins"], &packed["measure"]], [&row["bins"], &row["measure"]]);
        // In one dimension the sweep solves it, which `pack` does not.
        let bounded = if dimensions == "1" {
            scratch.pipe(&instance, &format!("solve - --k {k}")).rows().remove(0)
        } else {
            packed
        };
        assert_eq!(bounded["lower_bound"], row["lower_bound"]);
    }
}

#[test]
fn one_dimension_is_the_plain_sweep_whichever_code_packs_it() {
    let scratch = Scratch::new();
    let sweep = |more: &str| scratch.run(&format!("sweep --n 40 --instances 200 --k 2,inf {more}"));
    assert_eq!(sweep("--dimensions 1 --measure sum,l2").ok().stdout, sweep("").ok().stdout);
    for column in ["mean_bins", "ratio", "worst_index", "mean_waste"] {
        assert_eq!(sweep("--algo mmd,dot").column(column), sweep("--algo mm,ffd").column(column));
    }
    assert_eq!(sweep("--algo mm,dot").column("proven_ratio"), "1.000000  1.351500 ");
}

#[test]
fn threads_levels_shards_and_plans_change_no_byte() {
    let plan = "per_instance = true\n[[sweep]]\ndist = 'uniform:1:60%,planted:4'\ncapacity = 100\nn = 30\nk = [3, inf]\n\
                instances = 70\ndimensions = [1, '2..3']\nmeasure = ['sum', 'l2']\n";
    let scratch = Scratch::new().with("plan.toml", plan);
    scratch
        .run(&format!("sweep {FLAGS} --dimensions 1..3 --measure sum,l2 --threads 1 --simd off --out one"))
        .ok();
    for shard in 0..3 {
        scratch.run(&format!("run plan.toml --threads 3 --shard {shard}/3 --out s{shard}")).ok();
    }
    scratch.run("merge s2 s0 s1 --out merged").ok();
    scratch.assert_same_results("one", "merged");
    scratch
        .run(&format!("sweep {FLAGS} --dimensions 1,2,4 --measure sum,l2 --out one"))
        .ends(2, &["dimensions = 3, not 4"]);

    assert!(!scratch.run("report merged").ok().stderr.contains("no time"));
    let page = scratch.read("merged/report.html");
    assert!(page.contains("2 dimensions, by sum") && page.contains("3 dimensions, by l2"));
}

#[test]
fn planted_bins_give_the_optimum_and_a_clique_raises_the_bound() {
    let scratch = Scratch::new();
    let planted =
        scratch.run("sweep --dist triplets --dimensions 4 --n 60 --k 2,3 --algo ffd --instances 20").rows();
    assert_eq!(
        [&planted[0]["bound"], &planted[1]["bound"], &planted[1]["mean_lower_bound"]],
        ["estimate", "optimum", "20.000000"]
    );
    let bound = |name: &str| {
        let flags = format!("sweep --dimensions 10 --n 50 --algo ffd --instances 20 --bound {name}");
        number(&scratch.run(&flags).rows()[0], "mean_lower_bound")
    };
    assert!(bound("l1") < 32.0 && bound("l2") > 45.0);
}

#[test]
fn the_memory_guard_counts_the_dimensions() {
    let flags = "sweep --n 1e6 --algo mm --instances 1 --memory 400M --dry-run --dimensions";
    Scratch::new().run(&format!("{flags} 2")).ok();
    Scratch::new().run(&format!("{flags} 64")).ends(2, &["--memory"]);
}
