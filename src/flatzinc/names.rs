//! The table of declared names.
//!
//! Nearly all names of a large file are `X_INTRODUCED_<number>_`, and are used in about the order of
//! their numbers. A vector serves those from the cache, where a hash table would miss it every time.

use rustc_hash::FxHashMap;

use super::value::Value;

/// The vector may have this many slots for each name, and a few to start with.
const SLOTS_PER_NAME: usize = 8;
const FIRST_SLOTS: usize = 4096;

#[derive(Default)]
pub struct Names<'a> {
    numbered: Vec<Option<Value>>,
    others: FxHashMap<&'a [u8], Value>,
    count: usize,
}

fn number(name: &[u8]) -> Option<usize> {
    let digits = name.strip_prefix(b"X_INTRODUCED_")?.strip_suffix(b"_")?;
    // With a leading zero it would be another name for the same number.
    let is_canonical = matches!(digits, [_] | [b'1'..=b'9', ..]) && digits.len() < 10;
    let append = |number, digit: &u8| digit.is_ascii_digit().then(|| 10 * number + usize::from(digit - b'0'));
    is_canonical.then(|| digits.iter().try_fold(0, append))?
}

impl<'a> Names<'a> {
    pub fn get(&self, name: &[u8]) -> Option<&Value> {
        number(name).and_then(|number| self.numbered.get(number)?.as_ref()).or_else(|| self.others.get(name))
    }

    /// Says whether the name was new.
    pub fn insert(&mut self, name: &'a [u8], value: Value) -> bool {
        self.count += 1;
        match number(name).filter(|&number| number < FIRST_SLOTS + SLOTS_PER_NAME * self.count) {
            Some(number) if !self.others.contains_key(name) => {
                while self.numbered.len() <= number {
                    self.numbered.push(None);
                }
                self.numbered[number].replace(value).is_none()
            }
            _ => self.others.insert(name, value).is_none(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Int;

    #[test]
    fn each_spelling_is_a_name_of_its_own_wherever_it_is_kept() {
        let odd = ["5000", "007", "", "1x", "99999999999999999999999"].map(String::from);
        let numbers = odd.into_iter().chain((0..5000).map(|number| number.to_string()));
        let spellings: Vec<String> = numbers.map(|digits| format!("X_INTRODUCED_{digits}_")).collect();
        let mut names = Names::default();
        for (name, value) in spellings.iter().zip(0..) {
            assert!(
                names.get(name.as_bytes()).is_none() && names.insert(name.as_bytes(), Value::Int(Int::Const(value)))
            );
        }
        for (name, value) in spellings.iter().zip(0..) {
            assert!(matches!(names.get(name.as_bytes()), Some(&Value::Int(Int::Const(found))) if found == value));
            assert!(!names.insert(name.as_bytes(), Value::FloatSet));
        }
    }
}
