//! The OMNeT++ project that an ini belongs to: its NED folders, and what it has built. They are found from the files that
//! the IDE and `opp_makemake` keep.

use crate::simulator::Inet;
use dymokit_study::error::BadInput;
use dymokit_study::files::files_in;
use indexmap::IndexSet;
use std::fs;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// What a launch needs of a project, and of those that it refers to.
#[derive(Default)]
pub struct Project {
    /// Without INET's and dymokit's.
    pub ned_folders: IndexSet<PathBuf>,
    /// The packages of features that are switched off.
    pub excluded: IndexSet<String>,
    pub libraries: IndexSet<PathBuf>,
    pub program: Option<PathBuf>,
    seen: IndexSet<PathBuf>,
}

/// Its lines that are not empty, or none if it is not there.
fn lines_of(file: &Path) -> Vec<String> {
    let text = String::from_utf8_lossy(&fs::read(file).unwrap_or_default()).into_owned();
    text.lines().map(|line| line.trim().to_owned()).filter(|line| !line.is_empty()).collect()
}

/// A project's NED folders, and the packages that it leaves out, if it lists them.
pub fn listed_folders(root: &Path) -> (Vec<PathBuf>, Vec<String>) {
    let (excluded, folders): (Vec<_>, Vec<_>) =
        lines_of(&root.join(".nedfolders")).into_iter().partition(|line| line.starts_with('-'));
    let excluded =
        excluded.iter().map(|line| line[1..].to_owned()).chain(lines_of(&root.join(".nedexclusions")));
    (folders.iter().filter_map(|folder| root.join(folder).canonicalize().ok()).collect(), excluded.collect())
}

/// The files in a project, but for those that are hidden, built or recorded.
pub fn files_below(folder: &Path, depth: usize) -> impl Iterator<Item = PathBuf> {
    let is_source = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0
            || !(entry.file_type().is_dir() && (name.starts_with('.') || name == "out" || name == "results"))
    };
    let entries =
        WalkDir::new(folder).max_depth(depth).sort_by_file_name().into_iter().filter_entry(is_source);
    entries.flatten().map(walkdir::DirEntry::into_path).filter(|path| path.is_file())
}

/// The folder that a folder's NED files count their packages from.
fn package_root(folder: &Path) -> PathBuf {
    let declared = files_in(folder, "ned").into_iter().flat_map(|file| lines_of(&file));
    let package = declared
        .filter_map(|line| Some(line.strip_prefix("package ")?.split(';').next()?.trim().to_owned()))
        .next();
    let mut root = folder;
    for part in package.iter().flat_map(|package| package.rsplit('.')) {
        // A package.ned may give the topmost folder a package of any name.
        let is_top = root.join("package.ned").exists()
            && !root.ancestors().skip(1).any(|above| above.join("package.ned").exists());
        match root.parent() {
            Some(parent) if root.ends_with(part) && !is_top => root = parent,
            _ => break,
        }
    }
    root.into()
}

/// The texts of an element in a `.project`.
fn elements(root: &Path, tag: &str) -> Vec<String> {
    let (open, close) = (format!("<{tag}>"), format!("</{tag}>"));
    lines_of(&root.join(".project"))
        .iter()
        .filter_map(|line| Some(line.split_once(&open)?.1.split_once(&close)?.0.to_owned()))
        .collect()
}

impl Project {
    /// That of an ini in this folder, whose path is absolute.
    pub fn around(folder: &Path, inet: &Inet) -> Result<Self, BadInput> {
        let is_marked =
            |root: &&Path| [".nedfolders", ".oppbuildspec"].iter().any(|file| root.join(file).exists());
        // Without the IDE's files, a project has `src` beside `simulations`, or is one folder.
        let has_sources = |root: &&Path| {
            let is_ned = |file: PathBuf| file.extension().is_some_and(|end| end == "ned");
            (*root == folder || folder.starts_with(root.join("simulations")))
                && files_below(&root.join("src"), 3).any(is_ned)
        };
        let root = folder.ancestors().find(is_marked).or(folder.ancestors().find(has_sources));
        let mut project = Self::default();
        project.add(root.unwrap_or(folder), folder, inet)?;
        // A copy of an example may lie in a project that does not list it.
        let (of_inet, _) = listed_folders(&inet.inet);
        let is_listed = project.ned_folders.iter().chain(&of_inet).any(|listed| folder.starts_with(listed));
        if !is_listed && !files_in(folder, "ned").is_empty() {
            project.ned_folders.insert(package_root(folder));
        }
        Ok(project)
    }

    fn add(&mut self, root: &Path, start: &Path, inet: &Inet) -> Result<(), BadInput> {
        let Ok(root) = root.canonicalize() else { return Ok(()) };
        if root.join("src/inet/common/INETDefs.h").exists()
            && inet.inet.canonicalize().ok().as_ref() != Some(&root)
        {
            return Err(BadInput(format!(
                "this project uses the INET in {}, and dymokit has found the one in {}. Set INET_ROOT to the first",
                root.display(),
                inet.inet.display()
            )));
        }
        let is_given =
            ["src/inet/common/INETDefs.h", "ned/Dymokit.ned"].iter().any(|file| root.join(file).exists());
        if is_given || !self.seen.insert(root.clone()) {
            return Ok(());
        }
        let (listed, excluded) = listed_folders(&root);
        self.excluded.extend(excluded);
        if !listed.is_empty() {
            self.ned_folders.extend(listed);
        } else if root.join(".project").exists() {
            self.ned_folders.insert(root.clone());
        } else {
            let parts =
                ["src", "simulations"].map(|name| root.join(name)).into_iter().filter(|part| part.is_dir());
            self.ned_folders.extend(parts.map(|part| package_root(&part)));
        }
        let mut others = Vec::new();
        // A folder that is no project may hold several.
        let depth = if root == start && self.ned_folders.is_empty() { 1 } else { 2 };
        for makefile in files_below(&root, depth).filter(|file| file.ends_with("Makefile")) {
            others.extend(self.add_target(&makefile, start.starts_with(&root))?);
        }
        let named = elements(&root, "project");
        let beside = root
            .parent()
            .filter(|_| !named.is_empty())
            .into_iter()
            .flat_map(|workspace| files_below(workspace, 4));
        let beside = beside
            .filter(|file| file.ends_with(".project"))
            .filter_map(|file| Some(file.parent()?.to_owned()));
        let is_named = |other: &PathBuf| {
            elements(other, "name")
                .first()
                .is_some_and(|name| named.contains(name) && !name.starts_with("inet"))
        };
        others.extend(beside.filter(is_named));
        others.iter().try_for_each(|other| self.add(other, start, inet))
    }

    /// Adds what a Makefile of `opp_makemake` builds. Gives the projects that it refers to.
    fn add_target(&mut self, makefile: &Path, is_own: bool) -> Result<Vec<PathBuf>, BadInput> {
        let (lines, folder) = (lines_of(makefile), makefile.parent().unwrap_or(makefile));
        let assignments = Vec::from_iter(
            lines
                .iter()
                .filter_map(|line| line.split_once('='))
                .map(|(key, value)| (key.trim(), value.trim())),
        );
        let value = |name| assignments.iter().find(|line| line.0 == name).map(|line| line.1);
        let (Some(name), Some(target)) = (value("TARGET_NAME"), value("TARGET")) else {
            return Ok(Vec::new());
        };
        let (name, folder_of_target) = (
            name.replace("$(D)", "").replace("$(LIB_PREFIX)", ""),
            folder.join(value("TARGET_DIR").unwrap_or(".")),
        );
        let is_library = target.contains("SHARED_LIB_SUFFIX");
        let file = if is_library { format!("lib{name}{}", std::env::consts::DLL_SUFFIX) } else { name };
        if is_library || (is_own && target.contains("EXE_SUFFIX")) {
            let built = folder_of_target.join(&file).canonicalize().map_err(|_| {
                BadInput(format!("{file} is not built: run `make MODE=release` in {}, or build the release configuration in the IDE", folder.display()))
            })?;
            if is_library {
                self.libraries.insert(built);
            } else {
                self.program.get_or_insert(built);
            }
        }
        Ok(assignments
            .iter()
            .filter(|line| line.0.ends_with("_PROJ"))
            .map(|line| folder.join(line.1))
            .collect())
    }
}
