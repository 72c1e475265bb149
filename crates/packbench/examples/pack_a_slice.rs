//! Packs seven items with Max-Min, and prints the items of each bin.

fn main() -> Result<(), packbench::Error> {
    let packing = packbench::pack("mm", &[7u32, 6, 5, 4, 3, 2, 1], packbench::Limits::new(10))?;
    println!("{} bins: {:?}", packing.bin_count(), packing.bins());
    Ok(())
}
