//! The quick effort's greedy parser: at each position it takes the candidate step with the greatest
//! estimated saving.
//!
//! The current state's own edges are tried first, and its fallback states only if none of those is
//! good. Repeats are looked for only where the state expects them or nothing else is good.
//!
//! The constants were tuned on held-out records, for speed as well as size.

use alloc::vec::Vec;

use super::candidates::{Candidate, CandidateSink, LONGEST_BINARY, LONGEST_WORD, Matcher, Repeat};
use super::history::{self, History};
use super::index::{BIT, State};
use super::model::ROOT;
use super::record::Step;
use super::tables::Place;
use super::value::{MARKS, MAX_RUN};

// A candidate's saving is what its bytes would otherwise cost, minus its own cost. The bytes of the
// current word or number are valued highest, because other steps can take over after it.
const LETTER_COST: u32 = 7 * BIT;
const DIGIT_COST: u32 = 5 * BIT;
const BINARY_COST: u32 = 9 * BIT;
const NEAR_BYTES: u32 = 8;
const NEAR_COST: u32 = 5 * BIT / 2;
const FAR_COST: u32 = BIT;
/// The penalty for a run that stops inside a word or a number.
const CUT_RUN_COST: u32 = 12 * BIT;

/// A token this long is taken without trying anything else.
const LONG_TOKEN: u32 = 12;
/// So is one this long, if the state has no run or copy that could fit.
const FAIR_TOKEN: u32 = 2;
/// Fallback states are tried unless a candidate saves more than this, and is also a number, fairly
/// long or cheap.
const GOOD_SAVING: i32 = -2 * BIT as i32;
const CHEAP: u32 = 3 * BIT;
/// No more runs are tried once a candidate covers the word and saves this much.
const FAIR_SAVING: i32 = -4 * BIT as i32;
/// Where the state expects a repeat, one is looked for unless a candidate is this long.
const BEATS_A_REPEAT: u32 = 8;
/// In any state, a repeat is looked for if the best candidate costs more than this.
const EXPENSIVE: u32 = 40 * BIT;
/// Text counts as unknown to the model if the best candidate covers fewer than this many bytes of
/// its word, or saves less than [`POOR_SAVING`].
const KNOWN_START: u32 = 4;
const POOR_SAVING: i32 = -14 * BIT as i32;

/// Keeps the last candidate. A state's tokens come shortest first, so that is the longest.
#[derive(Default)]
struct Longest(Candidate);

impl CandidateSink for Longest {
    const SHORTER_RUNS: bool = false;

    #[inline(always)]
    fn take(&mut self, candidate: Candidate) {
        self.0 = candidate;
    }
}

/// The best candidate so far.
struct Choice {
    candidate: Candidate,
    saving: i32,
    /// The cost of the escapes that lead to the state being tried.
    escapes: u32,
    /// The length of the current word or number, and what each of its bytes would cost.
    word: u32,
    byte_cost: u32,
}

impl Choice {
    #[inline(always)]
    fn worth(&self, len: u32) -> i32 {
        let beyond = len.saturating_sub(self.word);
        let near = beyond.min(NEAR_BYTES);
        ((len - beyond) * self.byte_cost + near * NEAR_COST + (beyond - near) * FAR_COST) as i32
    }

    #[inline(always)]
    fn consider(&mut self, candidate: Candidate, penalty: u32) {
        let saving = self.worth(candidate.len) - (candidate.cost + self.escapes + penalty) as i32;
        if saving > self.saving {
            (self.candidate, self.saving) = (candidate, saving);
        }
    }
}

impl CandidateSink for Choice {
    const SHORTER_RUNS: bool = false;

    #[inline(always)]
    fn take(&mut self, candidate: Candidate) {
        self.consider(candidate, 0);
    }

    #[inline(always)]
    fn has_good_candidate(&self) -> bool {
        self.candidate.len >= self.word && self.saving >= FAIR_SAVING
    }

    #[inline(always)]
    fn take_run(&mut self, candidate: Candidate, is_cut: bool) {
        self.consider(candidate, u32::from(is_cut) * CUT_RUN_COST);
    }
}

/// Appends the steps of the text.
#[inline(always)]
pub(super) fn parse(matcher: Matcher, history: &mut History, steps: &mut Vec<Step>) {
    let Matcher {
        tables,
        index,
        text,
        ..
    } = matcher;
    let (mut at, mut place, mut marks) = (0, tables.start, [0u32; MARKS]);
    history.start(text.len());
    while at < text.len() {
        let earlier = history.insert(text, at);
        let state = &index.states[usize::from(place.state)];
        let mut candidate = longest_token(matcher, place.state, at);
        let has_rivals = state.alphabets & index.alphabets[usize::from(text[at])] != 0
            || !state.marks().is_empty()
            || state.expects_repeats;
        if candidate.len < if has_rivals { LONG_TOKEN } else { FAIR_TOKEN } {
            candidate = choose(matcher, place, at, candidate, &marks, earlier);
        }

        steps.push(Step {
            state: place.state,
            edge: candidate.edge,
            len: candidate.len,
            from: candidate.from,
        });
        (at, place) = (
            at + candidate.len as usize,
            candidate.transition.from(place.field),
        );
        let edge = tables.edge(candidate.edge);
        marks[usize::from(edge.mark) % MARKS] = at as u32 - u32::from(edge.tail);
    }
}

/// The state's longest token that matches at `at`. Its length is 0 if there is none.
#[inline(always)]
fn longest_token(matcher: Matcher, state: u16, at: usize) -> Candidate {
    let mut longest = Longest::default();
    matcher.tokens(&matcher.index.states[usize::from(state)], at, &mut longest);
    longest.0
}

/// Chooses between the state's longest token and all other candidates. `earlier` is where a repeat
/// may start.
#[inline(always)]
fn choose(
    matcher: Matcher,
    place: Place,
    at: usize,
    token: Candidate,
    marks: &[u32; MARKS],
    earlier: Option<usize>,
) -> Candidate {
    let Matcher { index, text, .. } = matcher;
    let (word, is_number) = matcher.word(at);
    let mut best = Choice {
        candidate: token,
        saving: i32::MIN,
        escapes: 0,
        word: word.max(1) as u32,
        byte_cost: if is_number { DIGIT_COST } else { LETTER_COST },
    };
    if token.len > 0 {
        best.take(token);
    }
    let mut number = place.state;
    loop {
        let state = &index.states[usize::from(number)];
        let mark = |mark: u8| Some(marks[usize::from(mark) % MARKS] as usize);
        matcher.marks(state, at, mark, &mut best);
        if state.expects_binary {
            try_binary(matcher, state, at, &mut best);
        }
        if number == ROOT {
            break;
        }
        if !best.has_good_candidate() {
            matcher.runs(state, at, &mut best);
        }
        let Candidate { len, cost, .. } = best.candidate;
        if best.saving > GOOD_SAVING && (len >= FAIR_TOKEN || is_number || cost < CHEAP) {
            break;
        }
        (number, best.escapes) = (state.fallback, best.escapes + u32::from(state.escape_cost));
        matcher.tokens(&index.states[usize::from(number)], at, &mut best);
    }
    let expects = index.states[usize::from(place.state)].expects_repeats;
    if (expects && best.candidate.len < BEATS_A_REPEAT)
        || (number == ROOT && best.candidate.len < LONG_TOKEN)
        || (best.candidate.cost > EXPENSIVE && earlier.is_some())
    {
        try_repeats(matcher, place.state, at, earlier, &mut best);
    }
    if number == ROOT
        && best.byte_cost != BINARY_COST
        && (best.candidate.len < best.word.min(KNOWN_START) || best.saving < POOR_SAVING)
    {
        let mut literal = Longest(Candidate::of(index.singles[usize::from(text[at])]));
        let len = unknown_len(matcher, at, place.field);
        if len > 1 {
            matcher.run_of(&index.states[usize::from(ROOT)], at, len, &mut literal);
        }
        if literal.0.len > best.candidate.len {
            return literal.0;
        }
    }
    match best.candidate.len {
        0 => Candidate::of(index.singles[usize::from(text[at])]),
        _ => best.candidate,
    }
}

/// Considers a binary number. Any byte can be in one, so only the next key tells where it ends:
/// one byte before that key, as in MessagePack.
#[inline(always)]
fn try_binary(matcher: Matcher, state: &State, at: usize, best: &mut Choice) {
    let is_key = |&len: &usize| {
        matcher.text[at + len].is_ascii_alphanumeric() && {
            let token = longest_token(matcher, ROOT, at + len);
            token.len > 1 && token.transition.enters_field()
        }
    };
    let Some(len) = (2..(matcher.text.len() - at).min(LONGEST_BINARY + 2)).find(is_key) else {
        return;
    };
    if best.byte_cost != BINARY_COST {
        // Revalue the best candidate so far, since binary bytes cost more.
        let before = best.worth(best.candidate.len);
        (best.word, best.byte_cost) = (len as u32 - 1, BINARY_COST);
        best.saving += best.worth(best.candidate.len) - before;
    }
    matcher.run_of(state, at, len - 1, best);
}

/// The length of the words and punctuation from `at` on, up to a long number or to a good token of
/// the root or of the `field`.
#[inline(always)]
fn unknown_len(matcher: Matcher, at: usize, field: u16) -> usize {
    const FIELD_TOKEN: u32 = 3;
    const ROOT_TOKEN: u32 = 5;
    const LONG_NUMBER: usize = 6;
    const LONG_ID: usize = 10;
    let (mut end, limit) = (at, matcher.text.len().min(at + MAX_RUN));
    let mut has_punctuation = false;
    loop {
        let (word, _) = matcher.word(end);
        // Including one punctuation byte would force the whole ID into a larger alphabet.
        if word == 0 && !core::mem::replace(&mut has_punctuation, true) && end - at >= LONG_ID {
            return end - at;
        }
        end += word.max(1);
        if end >= limit {
            return limit - at;
        }
        if word == LONGEST_WORD {
            continue;
        }
        let token = longest_token(matcher, field, end);
        if token.len >= FIELD_TOKEN || (token.len > 0 && token.transition.enters_field()) {
            return end - at;
        }
        let (next, is_number) = matcher.word(end);
        if (is_number && next >= LONG_NUMBER)
            || matcher.text[end].is_ascii_control()
            || longest_token(matcher, ROOT, end).len >= ROOT_TOKEN
        {
            return end - at;
        }
    }
}

/// Considers the longer of a passage and the repeat of the text at `earlier`.
#[inline(always)]
fn try_repeats(
    matcher: Matcher,
    mut number: u16,
    at: usize,
    earlier: Option<usize>,
    best: &mut Choice,
) {
    let Matcher {
        tables,
        index,
        text,
        ..
    } = matcher;
    let back = earlier.and_then(|from| history::repeat(text, from, at, index.longest_copy));
    let passage = (index.passages).find(tables.text.bytes(), &text[at..], index.longest_copy);
    let mut repeat = match (back, passage) {
        (Some(back), Some(passage)) if passage.len > back.len + 2 => passage,
        (Some(repeat), _) | (_, Some(repeat)) => repeat,
        _ => return,
    };
    let rival = best.candidate;
    if repeat.len < rival.len as usize && rival.cost <= EXPENSIVE {
        return;
    }
    repeat.len = trimmed(matcher, repeat, at);
    best.escapes = 0;
    loop {
        let state = &index.states[usize::from(number)];
        matcher.repeats(state, at, repeat, best);
        if number == ROOT
            || (best.candidate.edge != rival.edge && best.candidate.len as usize >= repeat.len)
        {
            return;
        }
        (number, best.escapes) = (state.fallback, best.escapes + u32::from(state.escape_cost));
    }
}

/// Where to end a repeat so that the next step has a good start: before a key at its end, which
/// tells the machine its field, or else after a word.
#[inline(always)]
fn trimmed(matcher: Matcher, Repeat { len, .. }: Repeat, at: usize) -> usize {
    const MOST_TRIMMED: usize = 24;
    const MOST_AFTER_KEY: usize = 4;
    let text = &matcher.text[at..];
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || *byte == b'_';
    let in_word = |at: usize| text.get(at).is_some_and(is_letter);
    let mut word_end = None;
    for end in (len.saturating_sub(MOST_TRIMMED).max(1)..=len).rev() {
        match (in_word(end - 1), in_word(end)) {
            (true, false) => word_end = word_end.or(Some(end)),
            (true, true) if end == len && text[end].is_ascii_digit() => word_end = Some(end),
            (false, true) if end < len => {
                let token = longest_token(matcher, ROOT, at + end);
                let is_key = token.len > 0 && token.transition.enters_field();
                if is_key && end + token.len as usize + MOST_AFTER_KEY >= len {
                    return end;
                }
                // Only a word that is cut, and the last whole one, are tried.
                if word_end.is_some() {
                    break;
                }
            }
            _ => {}
        }
    }
    word_end.unwrap_or(len)
}
