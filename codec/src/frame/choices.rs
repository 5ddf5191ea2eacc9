//! Lists the dictionaries that a writer chooses among, each with the method to use from it.

use std::borrow::Cow;

use super::levels::Level;
use crate::once::Once;
use crate::{Codec, Dictionary, Method, Result};

/// A dictionary, with the method that would be used from it.
pub(super) type Choice = (Dictionary, Method);
/// Borrowed if they are the built-in ones.
pub(super) type Choices = Cow<'static, [Choice]>;

/// For prose, when the user has named no method. If no dictionaries are `given`, only the models
/// that every build of the commands embeds are used, so that the frame opens anywhere.
pub(super) fn for_level(given: &[Dictionary], level: &Level) -> Choices {
    if !given.is_empty() {
        let choice = |one: &Dictionary| Some((one.clone(), level.trained_in(one)?));
        return given.iter().filter_map(choice).collect();
    }
    Cow::Borrowed(built_in(level.trained))
}

/// The built-in choices for the method of a level. They are kept, since listing them takes longer
/// than choosing among them, and a writer may be made for each text.
fn built_in(method: Method) -> &'static [Choice] {
    static BY_CODE: [Once<Vec<Choice>>; 4] = [const { Once::new() }; _];
    let list = || Dictionary::newest_builtins(method, |shipped| shipped.is_from_1_0);
    BY_CODE[usize::from(method.code())].get_or_init(list)
}

/// What else to try at the level that uses `best`, once `codec` has been picked from `choices`.
pub(super) fn rivals(choices: &Choices, codec: &Codec) -> Vec<Choice> {
    // `best` learns from the text, so a neighbouring language's may beat a weaker method.
    if codec.method() != Method::BEST {
        let adaptive = choices.iter().filter(|choice| choice.1 == Method::BEST);
        return adaptive.cloned().collect();
    }
    // The `balanced` of a newer version may beat it. Dictionaries that were given are never added to.
    let is_picked = |one: &&Choice| one.0.model_id(Method::BEST) == Some(codec.model_id());
    let (Cow::Borrowed(_), Some((picked, _))) = (choices, choices.iter().find(is_picked)) else {
        return Vec::new();
    };
    let is_newer =
        |one: &&Choice| one.0.language() == picked.language() && one.0.name() != picked.name();
    built_in(Method::BALANCED)
        .iter()
        .filter(is_newer)
        .cloned()
        .collect()
}

/// For machine-made records, which no built-in dictionary has a model for.
pub(super) fn for_records(given: &[Dictionary]) -> Vec<Choice> {
    let choice = |one: &Dictionary| {
        let mut methods = Method::all().filter(|method| method.is_for_records());
        Some((one.clone(), methods.find(|&method| one.has(method))?))
    };
    given.iter().filter_map(choice).collect()
}

/// For the method that the user has named.
pub(super) fn for_method(given: &[Dictionary], method: Method) -> Result<Choices> {
    if given.is_empty() && method == Method::BALANCED && !built_in(method).is_empty() {
        return Ok(Cow::Borrowed(built_in(method)));
    }
    let mut choices: Vec<_> = given.iter().map(|one| (one.clone(), method)).collect();
    if given.is_empty() {
        // A method that needs no training takes at most a syllable profile, which an excerpt lacks.
        let trains = method.needs_training();
        choices = Dictionary::newest_builtins(method, |shipped| trains || shipped.is_from_1_0);
    }
    // The first that lacks the method, since that error may name the file which has it.
    let first = (choices.first()).map_or_else(Dictionary::empty, |choice| choice.0.clone());
    choices.retain(|choice| choice.1 == method && choice.0.has(method));
    if choices.is_empty() || !method.needs_training() {
        // This also refuses a back end that the build lacks.
        first.deferred_codec(method)?;
        choices.extend(choices.is_empty().then_some((first, method)));
    }
    Ok(choices.into())
}
