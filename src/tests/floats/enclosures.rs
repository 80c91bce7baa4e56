//! No point that satisfies a law is lost by narrowing, or cut off by a row of its envelope.

use fastrand::Rng;

use crate::context::FloatTuning;
use crate::continuous::{Contraction, Curve, Interval, Kind, Law, System};
use crate::model::Function::*;
use crate::tests::random_models::seeds;

fn number(random: &mut Rng) -> f64 {
    let size = [random.f64(), 4.0 * random.f64(), random.u32(..4).into(), 10f64.powf(24.0 * random.f64() - 12.0)];
    size[random.usize(..4)] * if random.bool() { 1.0 } else { -1.0 }
}

fn range_around(value: f64, random: &mut Rng) -> Interval {
    let mut reach = || [0.0, f64::INFINITY, number(random).abs(), number(random).abs()][random.usize(..4)];
    Interval::new(value - reach(), value + reach()).widened()
}

#[test]
fn every_point_of_a_law_survives() {
    let functions = [Exp, Ln, Log2, Log10, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh];
    let curves =
        functions.map(Curve::Of).into_iter().chain([-3.0, -2.0, -0.5, 0.0, 0.5, 1.0, 2.0, 2.5, 3.0].map(Curve::Power));
    let products = [false, true].map(|is_quotient| Law::Product { x: 0, y: 1, z: 2, is_quotient });
    for law in
        curves.map(|curve| Law::Curve { curve, x: 0, y: 2 }).chain(products).chain([Law::Power { x: 0, y: 1, z: 2 }])
    {
        for seed in seeds(4000) {
            let random = &mut Rng::with_seed(seed);
            let (x, y) = (number(random), number(random));
            let z = match law {
                Law::Curve { curve, .. } => curve.value(x),
                Law::Product { is_quotient: true, .. } if y == 0.0 => continue,
                Law::Product { .. } => x * y,
                Law::Power { .. } => x.powf(y),
            };
            // A result that has underflowed is no point of the law.
            if !z.is_finite() || (z.abs() < 1e-300 && x != 0.0 && (y != 0.0 || !matches!(law, Law::Product { .. }))) {
                continue;
            }
            let (point, mut system) = ([x, y, z], System::default());
            point.into_iter().for_each(|value| _ = system.add_variable(range_around(value, random), Kind::Free));
            system.add_law(law);
            let context = || format!("{law:?} at {point:?} within {:?}", system.domains);
            for row in law.envelope(&system.domains) {
                assert!(row.accepts(&point, 1e-12), "{row:?} for {}", context());
            }
            let mut contraction = Contraction::new(FloatTuning::default());
            contraction.reset(&system.domains);
            assert!(contraction.run_all(&system).is_ok(), "{}", context());
            let is_kept = |(range, value): (&Interval, f64)| range.widened().contains(value);
            assert!(contraction.bounds.iter().zip(point).all(is_kept), "{:?} for {}", contraction.bounds, context());
        }
    }
}

#[test]
fn a_nearly_settled_exponent_keeps_the_roots_at_both_its_ends() {
    let exponents = Interval::new(-3.392_391_748_9, -3.392_391_747_3);
    let power = 3.1e22_f64;
    let mut system = System::default();
    for range in [Interval::new(0.0, 4.0), exponents, Interval::point(power)] {
        system.add_variable(range, Kind::Free);
    }
    system.add_law(Law::Power { x: 0, y: 1, z: 2 });
    let mut contraction = Contraction::new(FloatTuning::default());
    contraction.reset(&system.domains);
    assert!(contraction.run_all(&system).is_ok());
    let roots = contraction.bounds[0];
    assert!([exponents.low, exponents.high].iter().all(|end| roots.contains(power.powf(end.recip()))), "{roots:?}");
    assert!(roots.width() < 1e-12);
}
