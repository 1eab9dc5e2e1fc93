//! Which seeds each arm of a case runs.

use super::keys;
use super::selectors::{Vocabulary, read_selector};
use super::source::Parsed;
use super::tree::Item;
use crate::labels::{Labels, Selector};
use crate::study::{Choices, MAX_FIRST_SEED, MAX_SEEDS};
use std::ops::RangeInclusive;

/// The `first_seed` and `seeds` of one table.
#[derive(Clone, Copy)]
struct Stated {
    first: Option<u32>,
    count: Option<u32>,
}

impl Stated {
    fn read(table: &Item) -> Parsed<Self> {
        let read = |key, most| table.optional(key, |item| Ok(item.count(1..=most)? as u32));
        Ok(Self { first: read("first_seed", MAX_FIRST_SEED)?, count: read("seeds", MAX_SEEDS)? })
    }

    fn or(self, other: Self) -> Self {
        Self { first: self.first.or(other.first), count: self.count.or(other.count) }
    }
}

pub struct Seeds {
    chosen: Stated,
    at: Vec<(Selector, Stated)>,
    usual: Stated,
}

impl Seeds {
    /// `tree` is the case with its `size` merged in. A case that lacks the chosen size runs one seed.
    pub fn read(tree: &Item, size: Option<&Item>, choices: &Choices, words: &Vocabulary) -> Parsed<Self> {
        let first_only = (choices.size.is_some() && size.is_none()).then_some(1);
        // A size with few seeds must not run the many that some points have at the full size.
        let owner = size.filter(|size| size.get("seeds").is_some()).unwrap_or(tree);
        let read = |item: &Item| {
            let of = item.with_keys_of(&[keys::SEEDS_AT])?.need("of")?;
            let (selector, stated) = (read_selector(of, words)?, Stated::read(item)?);
            if selector.values().any(Vec::is_empty) {
                return Err(of.fault("an empty list chooses no point"));
            }
            if stated.first.or(stated.count).is_none() {
                return Err(item.fault("this changes nothing: give it `seeds`, `first_seed` or both"));
            }
            Ok((selector, stated))
        };
        Ok(Self {
            chosen: Stated { first: choices.first_seed, count: choices.seeds.or(first_only) },
            at: owner.all("seeds_at").iter().map(read).collect::<Parsed<_>>()?,
            usual: Stated::read(tree)?,
        })
    }

    /// The fewest seeds that an arm can have.
    pub fn fewest(&self) -> usize {
        let all = self.at.iter().map(|(_, stated)| stated.or(self.usual)).chain([self.usual]);
        all.map(|stated| self.chosen.or(stated).count.unwrap_or(1)).min().unwrap_or(1) as usize
    }

    pub fn of(&self, labels: &Labels) -> RangeInclusive<u32> {
        let own = self.at.iter().rfind(|(selector, _)| labels.matches(selector));
        let stated = self.chosen.or(own.map_or(self.usual, |(_, stated)| stated.or(self.usual)));
        let first = stated.first.unwrap_or(1);
        first..=first + stated.count.unwrap_or(1) - 1
    }
}

#[cfg(test)]
mod tests {
    use crate::scenario::{Source, read};
    use crate::study::Choices;
    use std::ops::RangeInclusive;

    fn seeds(seeds_at: &str, choices: Choices) -> Result<Vec<RangeInclusive<u32>>, String> {
        let text = format!(
            r#"name = "s"
            duration = "9s"
            seeds = 3
            protocols = ["dymo"]
            seeds_at = [{seeds_at}]
            sweep.x = [10, 20, 30]
            size = {{ small.seeds = 2, longer.duration = "20s" }}
            radio.a = {{ standard = "802.11a", bitrate = "6Mbps", range = "100m" }}
            node = [{{ name = "A", at = [0, 0] }}, {{ name = "B", at = ["$x", 0] }}]
            flow = {{ from = "A", to = "B", size = 100, interval = "1s", start = "1s" }}"#
        );
        let study = read(&Source::decode("s.toml".into(), text.as_bytes()).unwrap(), &choices)
            .map_err(|error| error.0)?;
        Ok(study.arms.into_iter().map(|arm| arm.seeds).collect())
    }

    const TWO: &str = "{ of.x = [20, 30], seeds = 5 }, { of.x = 30, first_seed = 11 }";

    #[test]
    fn a_point_has_the_seeds_of_the_last_table_that_chooses_it() {
        assert_eq!(seeds(TWO, Choices::default()).unwrap(), [1..=3, 1..=5, 11..=13]);
    }

    #[test]
    fn the_command_line_and_a_size_with_seeds_of_its_own_come_first() {
        let sized =
            |name: &str| seeds(TWO, Choices { size: Some(name.into()), ..Choices::default() }).unwrap();
        assert_eq!(sized("small"), [1..=2, 1..=2, 1..=2]);
        assert_eq!(sized("longer"), [1..=3, 1..=5, 11..=13]);
        assert_eq!(sized("quick"), [1..=1, 1..=1, 11..=11]);
        let typed = Choices { seeds: Some(1), first_seed: Some(7), ..Choices::default() };
        assert_eq!(seeds(TWO, typed).unwrap(), [7..=7, 7..=7, 7..=7]);
    }

    #[test]
    fn a_table_that_would_change_nothing_is_refused_with_its_line() {
        for (table, problem) in [
            ("{ of.x = 25, seeds = 5 }", "25"),
            ("{ of.case = 'near', seeds = 5 }", "none is defined"),
            ("{ of.x = [], seeds = 5 }", "an empty list"),
            ("{ of.x = 20 }", "give it `seeds`"),
        ] {
            let error = seeds(table, Choices::default()).unwrap_err();
            assert!(error.contains("s.toml:5") && error.contains(problem), "{error}");
        }
    }
}
