//! Secrets, each set in a file that only its owner can read.

use std::collections::BTreeMap;
use std::fs::{self, DirBuilder};
use std::io::Write;
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;

use beatreel_core::error::{Error, Result};
use beatreel_core::output::folder_of;

use crate::Desk;

/// The one that a person typed.
pub(crate) const TYPED: &str = "secret";

pub(crate) type Secrets = BTreeMap<String, String>;

pub(crate) struct Vault(PathBuf);

impl Vault {
    /// `name` is safe in a file's name.
    pub fn of(desk: &Desk, sort: &str, name: &str) -> Self {
        Self(desk.config_folder.join(format!("secrets/{sort}-{name}.json")))
    }

    /// None, if they are missing or damaged.
    pub fn read(&self) -> Secrets {
        fs::read(&self.0).ok().and_then(|json| serde_json::from_slice(&json).ok()).unwrap_or_default()
    }

    pub fn write(&self, secrets: &Secrets) -> Result<()> {
        let write = || {
            DirBuilder::new().recursive(true).mode(0o700).create(folder_of(&self.0))?;
            let mut draft = tempfile::NamedTempFile::new_in(folder_of(&self.0))?;
            draft.write_all(&serde_json::to_vec(secrets)?).and_then(|()| draft.as_file().sync_data())?;
            draft.persist(&self.0).map(drop).map_err(|failure| failure.error)
        };
        write().map_err(|error| Error::unwritable(&self.0, &error))
    }

    pub fn remove(&self) {
        let _ = fs::remove_file(&self.0);
    }
}
