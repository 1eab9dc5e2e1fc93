//! The needs, hooks and requests of `rust/extension/src/declared.rs`, as C, C++ and Python spell them.
//! `DYMOKIT_BLESS=1` writes them anew.

use dymokit_extension::declared::{HOOKS, REQUESTS};
use dymokit_extension::{Needs, Signature};
use snapbox::assert::Action;
use snapbox::data::DataFormat;
use snapbox::{Assert, Data};
use std::fs;
use std::path::Path;

/// A type in Rust, C++ and Python; then where it travels as a hook's argument, and as a request's.
const ARGUMENTS: [[&str; 5]; 18] = [
    ["bool", "bool", "bool", "flag", ""],
    ["u16", "double", "int", "", "numbers"],
    ["u32", "uint32_t", "int", "number", ""],
    ["u64", "uint64_t", "int", "number", "token"],
    ["f64", "double", "float", "", "numbers"],
    ["&str", "Bytes", "str", "", "bytes"],
    ["&[u8]", "Bytes", "bytes", "bytes", "bytes"],
    ["Address", "Address", "str", "address", "address"],
    ["Hop", "Hop", "Hop", "hop", "hop"],
    ["Option<Hop>", "Hop", "Hop | None", "hop, if known", ""],
    ["Path", "Path", "Path", "hop, and its metric in number", ""],
    ["&[Path]", "const Paths&", "list[Path]", "paths", ""],
    ["&Message", "const Message&", "Message", "message", ""],
    ["&Packet", "const Packet&", "Packet", "packet", ""],
    [
        "&Frame",
        "const Frame&",
        "Frame",
        "a DYMOKIT_FRAME_* in number, hop, the receiver in address, packet, retry in flag",
        "",
    ],
    ["Search", "Search", "Search", "number, known in message.metric, max_hops in message.hop_limit", ""],
    [
        "&Mac",
        "const Mac&",
        "Mac",
        "its name in bytes, reports_breaks in flag, retries or 2^32 - 1 in number",
        "",
    ],
    ["Vector", "Vector", "Vector", "", "numbers"],
];

/// A hook's answer in Rust, C++ and Python; its default in C++ and Python; and where it travels.
const ANSWERS: [[&str; 6]; 9] = [
    ["", "void", "None", "", "", ""],
    ["bool", "bool", "bool", "false", "False", "choice: 0 or 1"],
    ["f64", "double", "float", "1", "1", "value"],
    [
        "Answer",
        "Answer",
        "Answer | After",
        "Answer::yes()",
        "Answer.YES",
        "choice: DYMOKIT_ANSWER_*, value: AFTER's seconds",
    ],
    ["Take", "Take", "Take", "Take::IfBetter", "Take.IF_BETTER", "choice: 0 no, 1 if better, 2 always"],
    [
        "Forward",
        "Forward",
        "Forward | Via",
        "Forward::usual()",
        "Forward.USUAL",
        "choice: 0 usual, 1 discard, 2 via the path `value`",
    ],
    ["Suspect", "Suspect", "Suspect", "Suspect::Break", "Suspect.BREAK", "choice: 0 break, 1 keep, 2 retry"],
    [
        "Option<Attempt>",
        "std::optional<Attempt>",
        "Attempt | None",
        "std::nullopt",
        "None",
        "choice: the hop limit or 0, value: the wait",
    ],
    [
        "Option<String>",
        "std::optional<std::string>",
        "str | None",
        "std::nullopt",
        "None",
        "the request WARN",
    ],
];

/// A request's reply in Rust, C++ and Python; how Python reads it; and where it travels.
const REPLIES: [[&str; 5]; 10] = [
    ["", "void", "None", "", ""],
    ["bool", "bool", "bool", ".flag", "flag"],
    ["f64", "double", "float", ".numbers[0]", "numbers[0]"],
    ["Option<f64>", "std::optional<double>", "float | None", ".number()", "flag: it is known, numbers[0]"],
    ["Vector", "Vector", "Vector", ".numbers", "numbers"],
    ["Option<Vector>", "std::optional<Vector>", "Vector | None", ".vector()", "flag: it is known, numbers"],
    ["String", "std::string", "str", ".data.decode()", "bytes"],
    ["Vec<Hop>", "std::vector<Hop>", "list[Hop]", ".hops()", "the hops of paths"],
    ["Vec<Path>", "Paths", "list[Path]", ".paths", "paths"],
    ["Link", "Link", "Link", ".link()", "numbers: transmissions, the margin in dB or NaN, failures"],
];

#[track_caller]
fn row<const N: usize>(table: &[[&'static str; N]], rust: &str) -> [&'static str; N] {
    *table
        .iter()
        .find(|row| row[0] == rust.replace(' ', ""))
        .unwrap_or_else(|| panic!("add the type `{rust}` to the table"))
}

/// Puts each text between the line that has BEGIN and its title, and the next line that has END.
fn fill(path: &str, parts: impl IntoIterator<Item = (String, String)>) {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path);
    let mut text = fs::read_to_string(&file).unwrap();
    for (title, lines) in parts {
        let start = text
            .find(&format!("BEGIN the {title},"))
            .and_then(|at| Some(at + text[at..].find('\n')? + 1))
            .unwrap();
        let end = text[..start + text[start..].find(" END").unwrap()].rfind('\n').unwrap() + 1;
        text.replace_range(start..end, &lines);
    }
    let bless = std::env::var_os("DYMOKIT_BLESS").is_some_and(|value| !value.is_empty() && value != "0");
    let committed = Data::read_from(&file, Some(DataFormat::Text)).raw();
    Assert::new().action(if bless { Action::Overwrite } else { Action::Verify }).eq(text, committed);
}

/// The requests of each type that has some.
fn requests(write: impl Fn(&Signature) -> String) -> [(String, String); 3] {
    let of = |owner| REQUESTS.iter().filter(|request| request.owner == owner).map(&write).collect();
    ["Setup", "Node", "Misbehaviour"].map(|owner| (format!("requests of {owner}"), of(owner)))
}

fn join(parts: impl Iterator<Item = String>) -> String {
    Vec::from_iter(parts).join(", ")
}

fn hook_in_c(hook: &Signature) -> String {
    format!("DYMOKIT_HOOK_{}", hook.name.to_uppercase())
}

fn request_in_c(request: &Signature) -> String {
    format!(
        "DYMOKIT_{}_{}",
        if request.owner == "Misbehaviour" { "MISBEHAVE" } else { "ASK" },
        request.name.to_uppercase()
    )
}

#[test]
fn the_c_headers_have_every_need_hook_and_request() {
    assert!((0..).zip(HOOKS).all(|(place, hook)| hook.number == place), "hooks are numbered in order");
    let needs = Needs::ALL
        .iter()
        .map(|(need, name, _, doc)| format!("    /*{doc} */\n    DYMOKIT_NEED_{name} = {},\n", need.0));
    fill("cpp/include/dymokit.h", [("needs".into(), needs.collect())]);

    let line = |name: String, it: &Signature, column: usize, answer: &str| {
        let places = it.arguments.iter().map(|(name, kind)| match row(&ARGUMENTS, kind)[column] {
            place if place == *name => place.into(),
            place => format!("{name}: {place}"),
        });
        let parts = Vec::from_iter((it.owner.is_empty().then(|| "no node".into())).into_iter().chain(places))
            .join("; ");
        let note = [parts.as_str(), if answer.is_empty() { "" } else { "->" }, answer].join(" ");
        let note =
            if note.trim().is_empty() { String::new() } else { format!("    /* {} */\n", note.trim()) };
        format!("{note}    {name} = {},\n", it.number)
    };
    let hooks = HOOKS.iter().map(|hook| line(hook_in_c(hook), hook, 3, row(&ANSWERS, hook.answer)[5]));
    let requests = REQUESTS
        .iter()
        .map(|request| line(request_in_c(request), request, 4, row(&REPLIES, request.answer)[4]));
    fill(
        "cpp/include/dymokit_extension.h",
        [("hooks".into(), hooks.collect()), ("requests".into(), requests.collect())],
    );
}

#[test]
fn the_cpp_headers_have_them() {
    let doc = |it: &Signature| it.doc.iter().map(|line| format!("    ///{line}\n")).collect::<String>();
    let hooks = HOOKS.iter().map(|hook| {
        let [_, answer, _, default, ..] = row(&ANSWERS, hook.answer);
        let arguments =
            hook.arguments.iter().map(|(name, kind)| format!("{} /* {name} */", row(&ARGUMENTS, kind)[1]));
        let arguments = join((!hook.owner.is_empty()).then(|| "Node&".into()).into_iter().chain(arguments));
        let body = if default.is_empty() { "{}".into() } else { format!("{{ return {default}; }}") };
        format!("{}    virtual {answer} {}({arguments}) {body}\n", doc(hook), hook.name)
    });
    let list = HOOKS
        .iter()
        .map(|hook| format!("    visit({}, &Extension::{1}, &T::{1});\n", hook_in_c(hook), hook.name));
    fill(
        "cpp/include/dymokit_extension.hpp",
        [("hooks".into(), hooks.collect()), ("list".into(), list.collect())],
    );

    let write = |request: &Signature| {
        let named = || {
            request
                .arguments
                .iter()
                .map(|&(name, kind)| (if name == "default" { "byDefault" } else { name }, kind))
        };
        let arguments = join(named().map(|(name, kind)| format!("{} {name}", row(&ARGUMENTS, kind)[1])));
        let passed = join([request_in_c(request)].into_iter().chain(named().map(|(name, _)| name.into())));
        let reply = row(&REPLIES, request.answer)[1];
        format!(
            "{}    {reply} {}({arguments}) const\n    {{ return ask<{reply}>({passed}); }}\n",
            doc(request),
            request.name
        )
    };
    fill("cpp/include/dymokit_node.hpp", requests(write));
}

#[test]
fn the_python_module_has_them() {
    let rename = |name| {
        [("from", "sender"), ("bytes", "data")].iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1)
    };
    let method = |it: &Signature, first: &str, answer: &str, body: String| {
        let arguments = it
            .arguments
            .iter()
            .map(|&(name, kind)| format!(", {}: {}", rename(name), row(&ARGUMENTS, kind)[2]));
        let (arguments, doc) = (arguments.collect::<String>(), it.doc.join("\n       "));
        let body = if body.is_empty() { body } else { format!("        {body}\n") };
        format!(
            "    def {}({first}{arguments}) -> {answer}:\n        \"\"\"{}\"\"\"\n{body}\n",
            it.name,
            doc.trim()
        )
    };
    let hooks = HOOKS.iter().map(|hook| {
        let [_, _, answer, _, default, _] = row(&ANSWERS, hook.answer);
        let body = if default.is_empty() { String::new() } else { format!("return {default}") };
        method(hook, if hook.owner.is_empty() { "self" } else { "self, node: Node" }, answer, body)
    });
    let write = |request: &Signature| {
        let at = |place: &'static str| {
            request.arguments.iter().filter(move |(_, kind)| row(&ARGUMENTS, kind)[4] == place)
        };
        let mut passed = request.number.to_string();
        for place in
            ["hop", "address", "bytes", "numbers", "token"].into_iter().filter(|place| at(place).count() > 0)
        {
            let values = join(at(place).map(|&(name, kind)| {
                rename(name).to_owned() + if kind.contains("str") { ".encode()" } else { "" }
            }));
            passed += &if place == "numbers" {
                format!(", numbers=[{values}]")
            } else {
                format!(", {}={values}", rename(place))
            };
        }
        let [_, _, reply, reading, _] = row(&REPLIES, request.answer);
        let call = format!("{}self._ask({passed}){reading}", if reading.is_empty() { "" } else { "return " });
        method(request, "self", reply, call)
    };
    fill(
        "rust/extension/python/dymokit.py",
        requests(write).into_iter().chain([("hooks".into(), hooks.collect())]),
    );
}
