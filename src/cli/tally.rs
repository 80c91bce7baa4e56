//! The line that sums up a count or a classification.

use lenlex::internals::Class;
use num_bigint::BigUint;

pub struct Tally {
    is_of_classes: bool,
    /// The sizes of the classes so far. `None` if one is not known.
    labelled: Option<BigUint>,
    /// The same where the order of the sets is ignored.
    families: Option<BigUint>,
}

impl Tally {
    pub fn new(is_of_classes: bool) -> Self {
        Self { is_of_classes, labelled: Some(BigUint::ZERO), families: Some(BigUint::ZERO) }
    }

    pub fn add(&mut self, class: Option<&Class>) {
        self.labelled = self.labelled.take().zip(class).map(|(total, class)| total + &class.size);
        let families = class.and_then(|class| class.families.as_ref());
        self.families = self.families.take().zip(families).map(|(total, families)| total + &families[0]);
    }

    pub fn line(&self, count: u64, is_complete: bool) -> String {
        let hedge = if is_complete { "" } else { " so far" };
        match &self.labelled {
            _ if !self.is_of_classes => format!("% solutions{hedge}: {count}\n"),
            Some(total) => {
                let families = self.families.iter().filter(|_| count > 0);
                let families = families.map(|total| format!("% labelled families of sets{hedge}: {total}\n"));
                format!(
                    "% classes{hedge}: {count}\n% labelled solutions{hedge}: {total}\n{}",
                    families.collect::<String>()
                )
            }
            None => format!("% solutions{hedge}: {count}\n% the sizes of their classes are not known\n"),
        }
    }
}
