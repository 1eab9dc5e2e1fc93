//! The public items of our libraries, from rustdoc's JSON, as lines that a compatible version must all have.
//!
//! cargo-semver-checks does this more fully, but takes longer to build than all our tests take to run.

use crate::rig::succeed;
use serde_json::Value;
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

/// The C headers are covered too, as `dymokit_ffi::sys` is generated from them.
const CRATES: [&str; 4] = ["dymokit-core", "dymokit-lab", "dymokit-ffi", "dymokit-ideal"];

/// `name` keeps the builds of two checkouts apart.
pub fn lines(name: &str, checkout: &Path) -> BTreeSet<String> {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("api-{name}"));
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(checkout).args(["doc", "--locked", "--no-deps", "--lib", "--target-dir"]).arg(&target);
    // Only a nightly toolchain writes JSON of its own accord.
    cargo.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", "-Z unstable-options --output-format json");
    succeed(cargo.args(CRATES.iter().flat_map(|name| ["-p", name])));
    let mut lines = BTreeSet::new();
    for name in CRATES.map(|name| name.replace('-', "_")) {
        let json: Value =
            serde_json::from_slice(&fs::read(target.join(format!("doc/{name}.json"))).unwrap()).unwrap();
        let mut lister = Lister { index: &json["index"], lines: &mut lines };
        lister.list(&name, lister.item(&json["root"]));
    }
    lines
}

struct Lister<'a> {
    index: &'a Value,
    lines: &'a mut BTreeSet<String>,
}

impl<'a> Lister<'a> {
    fn item(&self, id: &Value) -> &'a Value {
        &self.index[id.to_string()]
    }

    /// The items that a list of ids names, without the private ones.
    fn items(&self, ids: &Value) -> Vec<&'a Value> {
        let all = ids.as_array().into_iter().flatten().map(|id| self.item(id));
        all.filter(|item| !item.is_null()).collect()
    }

    fn list_members(&mut self, path: &str, members: &[&'a Value]) {
        for member in members {
            let reexport = &member["inner"]["use"];
            match member["name"].as_str() {
                Some(name) => self.list(&format!("{path}::{name}"), member),
                None => self.list(
                    &format!("{path}::{}", reexport["name"].as_str().unwrap()),
                    self.item(&reexport["id"]),
                ),
            }
        }
    }

    fn list(&mut self, path: &str, item: &'a Value) {
        let Some((kind, inner)) = item["inner"].as_object().and_then(|inner| inner.iter().next()) else {
            return;
        };
        let shape = &inner["kind"];
        let lists = [
            &inner["items"],
            &inner["variants"],
            &shape["plain"]["fields"],
            &shape["struct"]["fields"],
            &shape["tuple"],
        ];
        let members: Vec<_> = lists.into_iter().flat_map(|ids| self.items(ids)).collect();
        let names = |members: &[&Value]| {
            Vec::from_iter(members.iter().map(|member| member["name"].to_string())).join(" ")
        };
        let can_grow = item["attrs"].to_string().contains("non_exhaustive")
            || shape["plain"]["has_stripped_fields"] == true;
        let promise = match kind.as_str() {
            "module" => String::new(),
            "struct" | "enum" | "variant" if can_grow => String::new(),
            // Users match on all of these, or write them all out.
            "struct" | "enum" | "variant" => names(&members),
            "trait" => {
                let required =
                    members.iter().filter(|method| method["inner"]["function"]["has_body"] == false);
                format!("{} {}", plain(&inner["bounds"]), names(&required.copied().collect::<Vec<_>>()))
            }
            "constant" if path.ends_with("ABI_VERSION") => String::new(),
            "constant" => format!("{} {}", plain(&inner["type"]), inner["const"]["value"]),
            _ => plain(inner).to_string(),
        };
        self.lines.insert(format!("{kind} {path} {promise}"));
        self.list_members(path, &members);
        for block in self.items(&inner["impls"]).into_iter().map(|block| &block["inner"]["impl"]) {
            if block["trait"].is_null() {
                self.list_members(path, &self.items(&block["items"]));
            } else if block["blanket_impl"].is_null() && block["is_negative"] == false {
                self.lines.insert(format!("impl {path} {}", plain(&block["trait"])));
            }
        }
    }
}

/// Without what may change freely: ids, the names of arguments, and the way by which a type is named.
fn plain(value: &Value) -> Value {
    let field = |(key, value): (&String, &Value)| match (key.as_str(), value) {
        ("id", _) => None,
        // bindgen numbers the nameless enums of C, which are plain integers.
        ("path", Value::String(path)) if path.contains("_bindgen_ty_") => None,
        ("path", Value::String(path)) => Some((key.clone(), path.rsplit("::").next().into())),
        ("inputs", Value::Array(inputs)) => {
            Some((key.clone(), inputs.iter().map(|input| plain(input.get(1).unwrap_or(input))).collect()))
        }
        _ => Some((key.clone(), plain(value))),
    };
    match value {
        Value::Object(fields) => Value::Object(fields.iter().filter_map(field).collect()),
        Value::Array(values) => values.iter().map(plain).collect(),
        _ => value.clone(),
    }
}
