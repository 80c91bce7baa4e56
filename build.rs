//! The executable embeds `mzn-lib/`, and Cargo would not otherwise notice a file added to it.

fn main() {
    println!("cargo::rerun-if-changed=mzn-lib");
}
