//! How the table of tuning values is declared, and how a value is set by its name.
//!
//! A tuning value trades one cost against another: any value in its range gives right answers.

use std::ops::RangeInclusive;

use super::engine_values::{EngineTuning, LoweringTuning, PropagatorTuning};
use super::float_values::FloatTuning;
use super::incidence_values::{CensusTuning, DesignTuning, GroupTuning, IncidenceTuning};
use super::local_values::LocalTuning;
use super::presolve_values::{PresolveTuning, SimplifyTuning};
use super::proof_values::ProofTuning;
use super::relaxation_values::{CutTuning, RelaxationTuning};
use super::search_values::{PortfolioTuning, SearchTuning};

/// Declares a section of the table. A row reads `name: type = shipped in least..=most`, and may end with
/// `, small value`: what tests use where their small models would never reach the shipped value.
macro_rules! section {
    ($(#[$section_doc:meta])* $section:ident {
        $($(#[$doc:meta])+ $name:ident: $kind:ty = $shipped:literal in $range:expr $(, small $small:literal)?;)*
    }) => {
        $(#[$section_doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $section {
            $($(#[$doc])+ pub $name: $kind,)*
        }

        impl Default for $section {
            fn default() -> Self {
                Self { $($name: $shipped,)* }
            }
        }

        impl $section {
            pub(super) fn rows(&mut self) -> Vec<super::tuning::Row<'_>> {
                vec![$(super::tuning::Row {
                    name: stringify!($name),
                    range: $range,
                    #[cfg(any(test, fuzzing))]
                    small: None$(.or(Some($small)))?,
                    value: &mut self.$name,
                },)*]
            }
        }
    };
}
pub(super) use section;

pub(super) struct Row<'a> {
    pub name: &'static str,
    pub range: RangeInclusive<u64>,
    #[cfg(any(test, fuzzing))]
    pub small: Option<u64>,
    pub value: &'a mut dyn Number,
}

/// The types that a tuning value may have.
pub(super) trait Number {
    /// `value` lies in the row's range, which the type can hold.
    fn set(&mut self, value: u64);
    #[cfg(any(test, fuzzing))]
    fn get(&self) -> u64;
}

impl<T: Copy + TryFrom<u64> + TryInto<u64>> Number for T {
    fn set(&mut self, value: u64) {
        *self = T::try_from(value).unwrap_or(*self);
    }

    #[cfg(any(test, fuzzing))]
    fn get(&self) -> u64 {
        (*self).try_into().ok().unwrap()
    }
}

/// Every tuning value. The default is what ships.
#[derive(Clone, Debug, Default)]
pub struct Tuning {
    pub presolve: PresolveTuning,
    pub simplify: SimplifyTuning,
    pub incidence: IncidenceTuning,
    pub designs: DesignTuning,
    pub groups: GroupTuning,
    pub census: CensusTuning,
    pub lowering: LoweringTuning,
    pub engine: EngineTuning,
    pub propagators: PropagatorTuning,
    pub relaxation: RelaxationTuning,
    pub cuts: CutTuning,
    pub floats: FloatTuning,
    pub search: SearchTuning,
    pub local: LocalTuning,
    pub portfolio: PortfolioTuning,
    pub proofs: ProofTuning,
}

impl Tuning {
    fn rows(&mut self) -> impl Iterator<Item = (&'static str, Row<'_>)> {
        let sections = [
            ("presolve", self.presolve.rows()),
            ("simplify", self.simplify.rows()),
            ("incidence", self.incidence.rows()),
            ("designs", self.designs.rows()),
            ("groups", self.groups.rows()),
            ("census", self.census.rows()),
            ("lowering", self.lowering.rows()),
            ("engine", self.engine.rows()),
            ("propagators", self.propagators.rows()),
            ("relaxation", self.relaxation.rows()),
            ("cuts", self.cuts.rows()),
            ("floats", self.floats.rows()),
            ("search", self.search.rows()),
            ("local", self.local.rows()),
            ("portfolio", self.portfolio.rows()),
            ("proofs", self.proofs.rows()),
        ];
        sections.into_iter().flat_map(|(section, rows)| rows.into_iter().map(move |row| (section, row)))
    }

    /// Sets the value whose `name` is `section.row`, or says why it cannot.
    pub fn set(&mut self, name: &str, value: u64) -> Result<(), String> {
        let is_named = |(section, row): &(&str, Row)| name.split_once('.') == Some((section, row.name));
        let (_, row) = self.rows().find(is_named).ok_or_else(|| format!("there is no tuning value '{name}'"))?;
        if !row.range.contains(&value) {
            return Err(format!("'{name}' must be from {} to {}", row.range.start(), row.range.end()));
        }
        row.value.set(value);
        Ok(())
    }

    /// Thresholds so low that models small enough for brute force cross them.
    #[cfg(any(test, fuzzing))]
    pub fn small() -> Self {
        let mut tuning = Self::default();
        for (_, row) in tuning.rows() {
            row.value.set(row.small.unwrap_or(row.value.get()));
        }
        tuning
    }

    /// The small values, with one in four moved: to an end of its range, or to a random power of two within it.
    #[cfg(any(test, fuzzing))]
    pub fn random(random: &mut fastrand::Rng) -> Self {
        let mut tuning = Self::small();
        for (_, row) in tuning.rows() {
            let (least, most) = row.range.into_inner();
            match random.u32(..12) {
                0 => row.value.set(least),
                1 => row.value.set(most),
                2 => row.value.set((1 << random.u32(..=most.max(1).ilog2())).clamp(least, most)),
                _ => {}
            }
        }
        tuning
    }
}

#[cfg(test)]
mod tests {
    use super::Tuning;

    #[test]
    fn each_range_holds_the_shipped_and_the_small_value_and_fits_its_type() {
        for (section, row) in Tuning::default().rows() {
            let values = [row.value.get()].into_iter().chain(row.small);
            assert!(values.into_iter().all(|value| row.range.contains(&value)), "{section}.{}", row.name);
            row.value.set(*row.range.end());
            assert_eq!(row.value.get(), *row.range.end(), "{section}.{}", row.name);
        }
    }

    #[test]
    fn a_value_is_set_by_name_and_only_within_its_range() {
        let mut tuning = Tuning::default();
        assert_eq!(tuning.set("engine.first_clause_limit", 77), Ok(()));
        assert_eq!(tuning.engine.first_clause_limit, 77);
        assert!(tuning.set("engine.first_clause_limit", 0).unwrap_err().contains("must be from 1 to"));
        assert!(tuning.set("search.first_clause_limit", 1).unwrap_err().contains("no tuning value"));
    }
}
