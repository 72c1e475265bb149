//! A limit is what real packings tend to, and the published certificates hold.

use std::path::Path;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use packbench_core::runs::Fit;
use packbench_core::{ItemLimit, Limits, Registry};
use packbench_theory::{Adversary, Certificate, Flaw, PlantedBins, Subject, Witness};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const SUBJECTS: [Subject; 5] = [
    Subject::MaxMin,
    Subject::NextFitDecreasing,
    Subject::FitDecreasing(Fit::First),
    Subject::FitDecreasing(Fit::Best),
    Subject::Class,
];

/// The real packing of the repeated instance differs from the limit by at most a bin for each size, and one more.
fn assert_packs_as_its_limit(witness: &Witness, times: usize) {
    let planted = witness.repeated(times);
    let algorithm = Registry::new().find(witness.subject.name()).unwrap();
    let expected =
        witness.limit().unwrap().to_f64().unwrap() * planted.check(witness.limits.k).unwrap() as f64;
    let bins = planted.bins_used_by(&algorithm, witness.limits.k).unwrap();
    assert!(
        (bins as f64 - expected).abs() <= witness.sizes().len() as f64 + 1.0,
        "{bins} for {expected}: {witness:?}"
    );
}

fn random_witness(subject: Subject, rng: &mut impl Rng) -> Witness {
    let k = ItemLimit::new([2, 3, 4, 7, u32::MAX][rng.random_range(0..5)]).unwrap();
    let mut bins = Vec::new();
    for _ in 0..rng.random_range(1..4) {
        let mut room = 60;
        let mut sizes = Vec::new();
        while sizes.len() < k.slots().min(4) as usize && room > 0 {
            sizes.push(rng.random_range(u128::from(sizes.is_empty())..=room.min(40)));
            room -= sizes[sizes.len() - 1];
        }
        bins.push(PlantedBins { count: rng.random_range(1..4), sizes });
    }
    Witness { subject, limits: Limits { capacity: 60, k }, bins }
}

#[test]
fn real_packings_tend_to_the_limit() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(16);
    for subject in SUBJECTS {
        for _ in 0..200 {
            assert_packs_as_its_limit(
                &random_witness(subject, &mut rng),
                if subject == Subject::Class { 150 } else { 1000 },
            );
        }
    }
}

fn limit_on(adversary: &str, m: u64, k: u32, subject: Subject) -> BigRational {
    let planted = Adversary::find(adversary).unwrap().with(Some(m), ItemLimit::new(k)).unwrap().instance();
    Witness::of(subject, &planted).limit().unwrap()
}

#[test]
fn the_known_instances_have_their_known_limits() {
    let table = [
        ("thm3", u32::MAX, Subject::Class, "7/6"),
        ("thm10", 5, Subject::Class, "17/12"),
        ("thm10", 6, Subject::MaxMin, "22/15"),
        ("thm12", 7, Subject::NextFitDecreasing, "47/21"),
        ("johnson", u32::MAX, Subject::FitDecreasing(Fit::First), "11/9"),
        ("johnson", u32::MAX, Subject::FitDecreasing(Fit::Best), "11/9"),
    ];
    for (adversary, k, subject, limit) in table {
        assert_eq!(limit_on(adversary, 1, k, subject).to_string(), limit, "{adversary}");
    }
    for k in 7..200 {
        let formula = BigRational::new((83 * k - 126).into(), (42 * k).into());
        assert_eq!(limit_on("mm-exact", 1, k, Subject::MaxMin).cmp(&formula), k.max(43).cmp(&43), "k = {k}");
    }
}

#[test]
fn a_bad_planted_bin_is_a_flaw() {
    let witness = |sizes: Vec<u128>| Witness {
        subject: Subject::MaxMin,
        limits: Limits { capacity: u128::MAX, k: ItemLimit::new(2).unwrap() },
        bins: vec![PlantedBins { count: 1, sizes: vec![1] }, PlantedBins { count: 1, sizes }],
    };
    assert_eq!(witness(vec![u128::MAX, 1]).limit(), Err(Flaw::Overfull(1)));
    assert!(matches!(witness(vec![1, 1, 1]).limit(), Err(Flaw::TooManyItems(1, _))));
}

#[test]
fn shrinking_keeps_the_limit_and_drops_what_does_not_matter() {
    let bins = |count: u64, sizes: &[u128]| PlantedBins { count, sizes: sizes.to_vec() };
    let witness = Witness {
        subject: Subject::Class,
        limits: Limits::new(600_000),
        bins: vec![bins(700, &[300_100, 201_000, 98_000]), bins(301, &[300_200, 200_500, 98_500, 3])],
    };
    let original = witness.certified().unwrap();
    let shrunk = original.clone().shrunk();
    let to_four_places = |limit: &BigRational| (limit * BigInt::from(10_000)).floor();
    assert!(to_four_places(&shrunk.limit) >= to_four_places(&original.limit), "{shrunk}");
    assert_eq!(shrunk.witness.limit(), Ok(shrunk.limit.clone()));
    assert!(
        shrunk.witness.sizes().len() <= 3
            && shrunk.witness.limits.capacity < 30
            && shrunk.witness.planted_bins() == 1,
        "{shrunk}"
    );
    assert_eq!(Certificate::from_json(shrunk.to_string().as_bytes()), Ok(shrunk));
}

#[test]
fn each_published_certificate_holds_and_matches_a_real_packing() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../datasets/certificates");
    for name in ["mm", "best-max-min"] {
        for k in "3 4 5 6 7 8 9 10 20 inf".split(' ') {
            let Certificate { witness, limit } =
                Certificate::from_json(&std::fs::read(folder.join(format!("{name}-k{k}.json"))).unwrap())
                    .unwrap();
            assert_eq!(
                (witness.subject.name(), witness.limits.k.to_string(), witness.limit()),
                (name, k.to_owned(), Ok(limit))
            );
            assert_packs_as_its_limit(&witness, 2000usize.div_ceil(witness.planted_bins() as usize));
        }
    }
}
