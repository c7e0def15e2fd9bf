//! Has the kernel hold this process, and all that it starts, to its fence: in case a decoder is broken into.

use std::env;
use std::path::{Path, PathBuf};

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::fence::Fence;
use landlock::{
    ABI, Access, AccessFs, Ruleset, RulesetAttr, RulesetCreatedAttr, RulesetError, Scope, path_beneath_rules,
};

/// An older kernel enforces what it can, and one without Landlock nothing.
const RULES: ABI = ABI::V6;
const SYSTEM: &str =
    "/bin /etc /lib /lib64 /nix /opt /proc /run/systemd/resolve /sbin /snap /sys /usr /var/cache/fontconfig";
const DEVICES: &str = "/dev/dri /dev/full /dev/null /dev/random /dev/shm /dev/urandom /dev/zero";
/// Where users install fonts, plugins and yt-dlp.
const AT_HOME: &str = ".cache/fontconfig .config/fontconfig .fonts .local/lib .local/pipx .local/share/fonts \
    .local/share/gstreamer-1.0 .local/share/pipx .local/share/uv";
/// These name programs, libraries, plugins and certificates.
const VARIABLES: &str = "PATH LD_LIBRARY_PATH XDG_DATA_DIRS GST_PLUGIN_PATH GST_PLUGIN_PATH_1_0 GST_PLUGIN_SYSTEM_PATH \
    GST_PLUGIN_SYSTEM_PATH_1_0 FONTCONFIG_FILE SSL_CERT_DIR SSL_CERT_FILE";

pub(super) fn enter(fence: &Fence, writable: &[PathBuf]) -> Result<()> {
    let paths = |list: &'static str| list.split_whitespace().map(PathBuf::from);
    let readable = paths(SYSTEM).chain(installed(fence)).chain(fence.readable.clone());
    let writable = paths(DEVICES).chain(writable.to_vec()).chain([fence.folder.clone()]);
    let restrict = || -> Result<_, RulesetError> {
        Ruleset::default()
            .handle_access(AccessFs::from_all(RULES))?
            .scope(Scope::Signal)?
            .create()?
            .add_rules(path_beneath_rules(readable, AccessFs::from_read(RULES)))?
            .add_rules(path_beneath_rules(writable, AccessFs::from_all(RULES)))?
            .restrict_self()
    };
    restrict()
        .map(drop)
        .map_err(|error| Error::new(ErrorKind::System, format!("the job cannot be shut in: {error}")))
}

/// What the user has installed outside the system's folders, unless anything private lies in it.
fn installed(fence: &Fence) -> impl Iterator<Item = PathBuf> {
    let home = env::home_dir().unwrap_or_default();
    let named: Vec<PathBuf> = VARIABLES
        .split_whitespace()
        .filter_map(env::var_os)
        .flat_map(|list| Vec::from_iter(env::split_paths(&list)))
        .collect();
    // A program's libraries lie beside its folder.
    let prefixes = named
        .iter()
        .filter(|folder| folder.ends_with("bin") || folder.ends_with("shims"))
        .filter_map(|folder| folder.parent());
    let found = [
        prefixes.map(PathBuf::from).collect(),
        named,
        AT_HOME.split_whitespace().map(|folder| home.join(folder)).collect(),
    ]
    .concat();
    let holds_private = move |folder: &Path| {
        fence.barred.iter().chain([&fence.folder, &home]).any(|private| private.starts_with(folder))
    };
    found
        .into_iter()
        .filter_map(|folder| folder.canonicalize().ok())
        .filter(move |folder| !holds_private(folder))
}
