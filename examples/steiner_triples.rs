//! Finds a Steiner triple system: triples of points such that each two points are in exactly one.
//!
//! Run it with `cargo run --release --example steiner_triples -- 15`.

use std::error::Error;
use std::ops::ControlFlow;
use std::time::Duration;

use lenlex::{Model, ModelBuilder, Options};

fn triple_system(points: i64) -> Result<Model, lenlex::Error> {
    let mut builder = ModelBuilder::new();
    let triples: Vec<_> =
        (1..=points * (points - 1) / 6).map(|number| builder.set_var(&format!("triple{number}"), 1..=points)).collect();
    for triple in &triples {
        builder.constrain("set_card", [triple.into(), 3.into()]);
    }
    // Any two triples share at most one point.
    builder.constrain("lenlex_set_system", [triples.iter().collect(), 0.into(), 1.into()]);
    builder.build()
}

fn main() -> Result<(), Box<dyn Error>> {
    let points = std::env::args().nth(1).map_or(Ok(9), |text| text.parse::<u8>())?;
    if !matches!(points % 6, 1 | 3) {
        return Err("the number of points must leave 1 or 3 when divided by 6".into());
    }
    let options = Options::new().time_limit(Duration::from_secs(60));
    let outcome = triple_system(points.into())?.solve(&options, |solution| {
        println!("{solution}");
        ControlFlow::Continue(())
    })?;
    println!("{:?} after {} failures", outcome.status(), outcome.statistics().failures);
    Ok(())
}
