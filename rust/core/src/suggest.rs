//! "Did you mean" for misspelt names.

/// The candidate nearest to `typed`, if it is near enough to be what was meant.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed: String = typed.chars().take(100).flat_map(char::to_lowercase).collect();
    let likeness = |name: &str| strsim::normalized_damerau_levenshtein(&typed, &name.to_lowercase());
    let scored = candidates.into_iter().map(|name| (likeness(name), name));
    scored
        .filter(|(score, _)| *score >= 0.5)
        .reduce(|a, b| if b.0 > a.0 { b } else { a })
        .map(|(_, name)| name)
}

/// A sentence that offers the nearest candidate, or lists the first few.
pub fn hint<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 16;
    let names: Vec<_> = candidates.into_iter().filter(|name| !name.is_empty()).collect();
    match nearest(typed, names.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None if names.is_empty() => "none is defined".to_owned(),
        None if names.len() > SHOWN => format!("choose one of {}, ...", names[..SHOWN].join(", ")),
        None => format!("choose one of {}", names.join(", ")),
    }
}
