//! The imports in `src/` against the order that docs/architecture.md gives.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::support::{files_under, in_repository};

/// A module's path from the crate's root, such as `["media", "aac"]`.
type Module = Vec<String>;

/// The first column of the table of `src/`, from the top down.
fn documented_order() -> Vec<String> {
    let page = fs::read_to_string(in_repository("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| In `src/`")).skip(2);
    let rows = table.take_while(|line| line.starts_with('|'));
    rows.map(|row| row.split('`').nth(1).unwrap().trim_end_matches('/').trim_end_matches(".rs").to_owned()).collect()
}

/// The words and `::` of a source file, and each other sign alone, without comments.
fn tokens(source: &str) -> Vec<&str> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    for line in source.lines().filter(|line| !line.trim_start().starts_with("//")) {
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next() {
            let length = match first {
                _ if in_word(first) => rest.find(|c| !in_word(c)).unwrap_or(rest.len()),
                _ if rest.starts_with("::") => 2,
                _ => first.len_utf8(),
            };
            tokens.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// Reads a path, or a tree of paths in braces, that goes on from `path`. Gives the tokens after it.
fn read_paths<'t>(mut tokens: &'t [&'t str], mut path: Module, found: &mut BTreeSet<Module>) -> &'t [&'t str] {
    match tokens[0] {
        "{" => {
            while tokens[0] != "}" && tokens[1] != "}" {
                tokens = read_paths(&tokens[1..], path.clone(), found);
                tokens = &tokens[tokens.iter().position(|token| [",", "}"].contains(token)).unwrap()..];
            }
            return &tokens[tokens.iter().position(|&token| token == "}").unwrap() + 1..];
        }
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        name => path.push(name.to_owned()),
    }
    if tokens[1] == "::" {
        return read_paths(&tokens[2..], path, found);
    }
    found.insert(path);
    &tokens[1..]
}

/// Every path in a module's source that starts with `crate::` or `super::`, in a `use` line or not.
fn imports(module: &Module, source: &str) -> BTreeSet<Module> {
    let tokens = tokens(source);
    let mut found = BTreeSet::new();
    let mut module = module.clone();
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        rest = match rest {
            ["crate" | "super", "::", ..] => read_paths(rest, module.clone(), &mut found),
            // Tests stand at the end of their file.
            ["mod", "tests", "{", after @ ..] => {
                module.push("tests".to_owned());
                after
            }
            _ => &rest[1..],
        };
    }
    found
}

fn imports_by_module() -> Vec<(Module, BTreeSet<Module>)> {
    let root = in_repository("src");
    let mut all = Vec::new();
    for file in files_under(Path::new(&root)).iter().filter(|file| file.extension().is_some_and(|end| end == "rs")) {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let parts = relative.iter().map(|part| part.to_string_lossy().into_owned());
        let module: Module = parts.filter(|part| part != "mod").collect();
        let imports = imports(&module, &fs::read_to_string(file).unwrap());
        all.push((module, imports));
    }
    all
}

#[test]
fn imports_are_read_in_every_form() {
    let source = "use crate::{cli::main as run, base::{self, units::Fps,},};\n// crate::api\nsuper::super::text::f(1);";
    let found = imports(&vec!["media".to_owned(), "aac".to_owned()], source);
    let found = Vec::from_iter(found.iter().map(|path| path.join("::")));
    assert_eq!(found, ["base::self", "base::units::Fps", "cli::main", "text::f"]);
}

#[test]
fn the_page_lists_every_entry_of_src() {
    let entries: BTreeSet<String> = imports_by_module().into_iter().map(|(module, _)| module[0].clone()).collect();
    assert_eq!(entries, BTreeSet::from_iter(documented_order()));
    assert!(entries.len() <= 16);
}

#[test]
fn an_entry_imports_only_those_above_it() {
    let order = documented_order();
    // A name that is no entry is an export of `lib.rs`.
    let rank = |path: &Module| order.iter().position(|entry| Some(entry) == path.first()).unwrap_or(order.len());
    for (module, imports) in imports_by_module() {
        for import in imports {
            assert!(rank(&import) <= rank(&module), "{} imports {}", module.join("::"), import.join("::"));
        }
    }
}

#[test]
fn the_scheduler_imports_nothing_that_opens_a_file() {
    for (module, imports) in imports_by_module().into_iter().filter(|(module, _)| module[0] == "schedule") {
        for import in imports.iter().map(|path| path.join("::")) {
            let allowed = ["base", "model", "assets::catalog", "schedule"].iter().any(|part| import.starts_with(part));
            let reads_a_test_script = module.contains(&"tests".to_owned()) && import.starts_with("script");
            assert!(allowed || reads_a_test_script, "{} imports {import}", module.join("::"));
        }
    }
}

#[test]
fn no_two_files_of_a_folder_import_each_other() {
    let all = imports_by_module();
    let uses = |imports: &BTreeSet<Module>, module: &Module| imports.iter().any(|path| path.starts_with(module));
    for (one, imports_of_one) in &all {
        for (other, imports_of_other) in &all {
            let are_siblings = one < other && one[..one.len() - 1] == other[..other.len() - 1];
            let is_circle = are_siblings && uses(imports_of_one, other) && uses(imports_of_other, one);
            assert!(!is_circle, "{} and {} import each other", one.join("::"), other.join("::"));
        }
    }
}
