//! Changes to FlatZinc that mostly leave it readable. Changes to single bytes would seldom get past the parser.

use fastrand::Rng;

/// Parts of the names of constraints and goals. One can take the place of another in its group.
const SIBLINGS: [&[&str]; 10] = [
    &["eq", "ne", "le", "lt"],
    &["reif", "imp"],
    &["plus", "times", "div", "mod", "min", "max", "pow"],
    &["and", "or", "xor"],
    &["union", "intersect", "diff", "symdiff"],
    &["subset", "superset", "eq", "ne", "le", "lt"],
    &["minimum", "maximum"],
    &["minimize", "maximize"],
    &["less", "lesseq"],
    &["true", "false"],
];

/// Where words of bits end, and where arithmetic overflows.
const EDGES: [i64; 10] = [0, 1, 63, 64, 128, 1 << 31, 1 << 32, 3_037_000_500, 1 << 62, i64::MAX];

/// Words, numbers with their signs, and single other characters.
fn tokens(statement: &str) -> Vec<&str> {
    let (mut rest, mut tokens) = (statement, Vec::new());
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    while let Some(first) = rest.chars().next() {
        let tail = &rest[first.len_utf8()..];
        let remainder = if is_in_word(first) || first == '-' { tail.trim_start_matches(is_in_word) } else { tail };
        tokens.push(&rest[..rest.len() - remainder.len()]);
        rest = remainder;
    }
    tokens
}

/// The type and the name that `statement` declares.
fn declaration(statement: &str) -> Option<(String, &str)> {
    let (kind, rest) = statement.split_once(':').filter(|(kind, _)| kind.contains("var "))?;
    let kind =
        tokens(kind).into_iter().filter(|token| ["array", "set", "bool", "."].contains(token)).collect::<String>();
    Some((kind.replace("..", ""), tokens(rest.trim_start()).first()?))
}

/// Another token that could stand in the place of `token`, if there is any.
fn substitute(token: &str, declarations: &[(String, &str)], random: &mut Rng) -> Option<String> {
    let namesake = |kind: &str, random: &mut Rng| {
        let names = declarations.iter().filter(|(other, _)| other == kind).map(|(_, name)| name.to_string());
        random.choice(names.collect::<Vec<_>>())
    };
    if let Ok(number) = token.parse::<i64>() {
        return match random.u32(..16) {
            0 => random.choice(EDGES).map(|edge| if random.bool() { edge } else { -edge }.to_string()),
            1 => Some(number.saturating_neg().to_string()),
            2 => namesake("", random),
            _ => Some(number.saturating_add(random.i64(-3..=3)).to_string()),
        };
    }
    if let Some((kind, _)) = declarations.iter().find(|(_, name)| *name == token) {
        return match (kind.as_str(), random.u32(..6)) {
            ("", 0) => Some(random.i64(-1..5).to_string()),
            ("bool", 0) => Some(random.bool().to_string()),
            _ => namesake(kind, random),
        };
    }
    if token == "satisfy" {
        return namesake("", random).map(|name| format!("minimize {name}"));
    }
    let mut parts: Vec<&str> = token.split('_').collect();
    let place = random.usize(..parts.len());
    let groups: Vec<_> = SIBLINGS.into_iter().filter(|group| group.contains(&parts[place])).collect();
    let group = random.choice(groups)?;
    parts[place] = random.choice(group)?;
    Some(parts.join("_"))
}

fn reword(statement: &str, declarations: &[(String, &str)], random: &mut Rng) -> String {
    let tokens = tokens(statement);
    let declared = declaration(statement).map(|(_, name)| name);
    for _ in 0..4 * tokens.len() {
        let place = random.usize(..tokens.len());
        if Some(tokens[place]) != declared
            && let Some(token) = substitute(tokens[place], declarations, random)
        {
            return tokens[..place].concat() + &token + &tokens[place + 1..].concat();
        }
    }
    statement.to_string()
}

/// Drops a constraint, adds a changed copy of one, or changes a word of any statement.
pub fn mutate(text: &str, random: &mut Rng) -> String {
    let mut statements: Vec<String> = text.split_inclusive(';').map(String::from).collect();
    let declarations: Vec<_> = text.split(';').filter_map(declaration).collect();
    let Some(place) = random.choice(0..statements.len()) else { return String::new() };
    let changed = reword(&statements[place], &declarations, random);
    match (changed.trim_start().starts_with("constraint"), random.u32(..5)) {
        (true, 0) => drop(statements.remove(place)),
        (true, 1) => statements.insert(place, changed),
        _ => statements[place] = changed,
    }
    statements.concat()
}
