//! TD3: the serialisation of a block's dictionary as a trie. Units are numbered in preorder.
//!
//! A node is written as its number of children and a bit for whether it ends a unit (a leaf always
//! does). Then, for each child, come its letter, as a distance from the lowest possible one, and
//! its subtree. Neither writing nor reading recurses, since one word can be as long as the block.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::letter_order::LetterOrder;
use super::units::{TOO_MUCH, Units};
use crate::coding::bits::{BitReader, BitWriter};
use crate::{Error, Result};

const BAD_TRIE: Error = Error::damaged("a dictionary's trie is malformed");

/// Writes `units`, which are distinct and not empty, and returns the number that each now has.
pub(super) fn write(units: Units, writer: &mut BitWriter) -> Vec<u32> {
    let order = LetterOrder::of(&units);
    order.write(writer);
    let respelt = order.respell(&units);
    drop(units);
    let sorted = sort(&respelt, order.len());
    write_nodes(&respelt.select(&sorted), &order, writer);
    let mut numbers = vec![0; sorted.len()];
    for (&unit, number) in sorted.iter().zip(0..) {
        numbers[unit as usize] = number;
    }
    numbers
}

/// The units' numbers, sorted lexicographically by unit. `alphabet` is the number of letters.
fn sort(units: &Units<u32>, alphabet: u32) -> Vec<u32> {
    // A key packs the first letters above the number, so most comparisons need only the keys.
    let (letter_bits, number_bits) = (alphabet.ilog2() + 1, units.len().ilog2() + 1);
    let key = |(unit, number): (&[u32], u64)| {
        let places = 0..((64 - number_bits) / letter_bits) as usize;
        let letters = places.map(|place| unit.get(place).map_or(0, |&ord| u64::from(ord) + 1));
        letters.fold(0, |key, letter| key << letter_bits | letter) << number_bits | number
    };
    let number = |&key: &u64| (key & ((1 << number_bits) - 1)) as u32;
    let mut keys: Vec<u64> = units.iter().zip(0..).map(key).collect();
    keys.sort_unstable();
    for tied in keys.chunk_by_mut(|a, b| a >> number_bits == b >> number_bits) {
        tied.sort_unstable_by_key(|key| units.get(number(key)));
    }
    keys.iter().map(number).collect()
}

/// A node still to be written: the `units` of the sorted list that share `depth` letters.
struct Pending {
    units: Range<u32>,
    depth: u32,
    distance: u32,
}

/// Writes the trie of `units`, which are sorted.
fn write_nodes(units: &Units<u32>, order: &LetterOrder, writer: &mut BitWriter) {
    let keeps_type = |unit: &[u32]| {
        let mut pairs = unit.windows(2).enumerate();
        pairs.all(|(place, pair)| pair[1] >= order.least_after(pair[0], place == 0))
    };
    let typed = units.iter().all(keeps_type);
    writer.put_bit(typed);

    let mut stack = vec![Pending {
        units: 0..units.len() as u32,
        depth: 0,
        distance: 0,
    }];
    while let Some(node) = stack.pop() {
        let (first, depth) = (units.get(node.units.start), node.depth as usize);
        let mut least = 0;
        if depth > 0 {
            writer.put_delta0(node.distance);
            if typed {
                least = order.least_after(first[depth - 1], depth == 1);
            }
        }
        let is_unit = first.len() == depth;
        let (siblings, mut start) = (stack.len(), node.units.start + u32::from(is_unit));
        while start < node.units.end {
            let ord = units.get(start)[depth];
            let next = (start + 1..node.units.end).find(|&unit| units.get(unit)[depth] != ord);
            let end = next.unwrap_or(node.units.end);
            stack.push(Pending {
                units: start..end,
                depth: node.depth + 1,
                distance: ord - least,
            });
            (start, least) = (end, ord + 1);
        }
        stack[siblings..].reverse();
        writer.put_gamma0((stack.len() - siblings) as u32);
        if stack.len() > siblings {
            writer.put_bit(is_unit);
        }
    }
}

/// A node with children still to be read.
struct Parent {
    children: u32,
    /// The least `ord` that the next child can have.
    least: u32,
    /// The bytes from the root to here.
    path_len: u32,
}

/// Reads a dictionary whose units take at most `limit` bytes together.
pub(super) fn read(reader: &mut BitReader, limit: usize) -> Result<Units> {
    let order = LetterOrder::read(reader)?;
    let typed = reader.bit()?;
    let (mut units, mut path) = (Units::new(), Vec::new());
    let (mut stack, mut least) = (Vec::new(), 0);
    loop {
        let children = reader.gamma0()?;
        if units.total_len() + path.len() > limit {
            return Err(TOO_MUCH);
        }
        if children == 0 || reader.bit()? {
            if path.is_empty() {
                return Err(BAD_TRIE);
            }
            units.push(path.iter().copied());
        }
        if children > 0 {
            let path_len = path.len() as u32;
            stack.push(Parent {
                children,
                least,
                path_len,
            });
        }

        let Some(parent) = stack.last_mut() else {
            return Ok(units);
        };
        let ord = reader.delta0()?.saturating_add(parent.least);
        if ord >= order.len() {
            return Err(BAD_TRIE);
        }
        path.truncate(parent.path_len as usize);
        if typed {
            least = order.least_after(ord, path.is_empty());
        }
        order.spell(ord, &mut path);
        (parent.children, parent.least) = (parent.children - 1, ord + 1);
        if parent.children == 0 {
            stack.pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn units(strings: &[&str]) -> Units {
        let mut units = Units::new();
        strings.iter().for_each(|unit| units.push(unit.bytes()));
        units
    }

    /// `e` is 0, `t` 1, `o` 3, `h` 4, `A` 5, `C` 6, `M` 7, the line feed 8 and the full stop 9.
    fn order() -> LetterOrder {
        let codes = |letters: &str| letters.chars().map(u32::from).collect();
        LetterOrder::from_types(["etaoh", "ACM", "", "\n."].map(codes))
    }

    fn packed(write: impl FnOnce(&mut BitWriter)) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut writer = BitWriter::new(&mut bytes);
        order().write(&mut writer);
        write(&mut writer);
        writer.finish();
        bytes
    }

    fn by_hand(digits: &str) -> Vec<u8> {
        let digits = digits.chars().filter(|&digit| digit != ' ');
        packed(|writer| digits.for_each(|digit| writer.put_bit(digit == '1')))
    }

    #[test]
    fn the_papers_dictionary_codes_as_by_hand() {
        let expected = by_hand(concat!(
            "1 00100 0",       // typed; the root has three children
            "0100 011 0",      // t has two, as in the paper
            "01100 1",         // to, at the paper's distance of 3
            "1 010 0 1 1",     // th, the
            "01100 010 0",     // A
            "01111 010 1",     // AC is a unit; C counts from 0, as the type is still open
            "0101 1",          // ACM; M counts from the first capital
            "01100 010 0 1 1"  // the full stop, and the line feed as the first of its type
        ));
        let respelt = order().respell(&units(&[".\n", "ACM", "AC", "to", "the"]));
        let sorted = sort(&respelt, order().len());
        assert_eq!(
            packed(|writer| write_nodes(&respelt.select(&sorted), &order(), writer)),
            expected
        );
        let found = read(&mut BitReader::new(&expected), 12).unwrap();
        assert_eq!(found, units(&["to", "the", "AC", "ACM", ".\n"]));
        assert!(read(&mut BitReader::new(&expected), 11).is_err());
    }

    #[test]
    fn a_damaged_trie_is_refused() {
        let read = |digits| read(&mut BitReader::new(&by_hand(digits)), 99);
        assert_eq!(read("0 010 0 00100010 1").unwrap(), units(&["."]));
        let (unknown_letter, empty_unit) = ("0 010 0 00100011 1", "0 010 1 1 1");
        let (no_unit, missing_child) = ("0 1", "0 011 0 1 1");
        for digits in [unknown_letter, empty_unit, no_unit, missing_child] {
            assert!(read(digits).is_err(), "{digits}");
        }
    }
}
