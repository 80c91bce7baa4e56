//! The layers depend one way, as the table in `docs/architecture.md` says.

use std::fs;
use std::path::Path;

fn source_below(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source_below(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn each_layer_uses_only_the_earlier_ones_that_the_manual_lists() {
    let rows = include_str!("../docs/architecture.md").lines().filter_map(|line| line.strip_prefix("| `src/"));
    let layers: Vec<(&str, &str)> =
        rows.map(|row| (row.split('/').next().unwrap(), row.rsplit('|').nth(1).unwrap())).collect();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    // Besides the layers, there are `lib.rs`, `main.rs` and the tests.
    assert_eq!(fs::read_dir(&root).unwrap().count(), layers.len() + 3);
    for (index, &(layer, allowed)) in layers.iter().enumerate() {
        let source = source_below(&root.join(layer));
        for (other_index, &(other, _)) in layers.iter().enumerate().filter(|entry| entry.0 != index) {
            let is_allowed = other_index < index && (allowed.contains(other) || allowed.contains("all above"));
            assert!(is_allowed || !source.contains(&format!("crate::{other}")), "{layer} uses {other}");
        }
    }
}
