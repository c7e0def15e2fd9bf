//! Where posts can go.

use std::collections::BTreeMap;

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::wording::{counted, suggest};
use rusqlite::params;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::json;

use crate::{Store, all, one, parsed};

/// A place to post to.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Account {
    pub name: String,
    pub kind: String,
    pub settings: BTreeMap<String, String>,
    /// In place of the service's own address.
    pub endpoint: Option<String>,
}

impl Store {
    /// It replaces any of its name.
    pub fn save_account(&self, Account { name, kind, settings, endpoint }: &Account) -> Result<()> {
        self.write(|sql| {
            sql.execute(
                "INSERT OR REPLACE INTO accounts VALUES (?, ?, ?, ?)",
                params![name, kind, json!(settings), endpoint],
            )
        })
        .map(drop)
    }

    pub fn accounts(&self) -> Result<Vec<Account>> {
        let read = |row: &rusqlite::Row| {
            Ok(Account {
                name: row.get("name")?,
                kind: row.get("kind")?,
                settings: parsed(row, "settings")?,
                endpoint: row.get("endpoint")?,
            })
        };
        self.read(|sql| all(sql, "SELECT * FROM accounts ORDER BY name", [], read))
    }

    pub fn account(&self, name: &str) -> Result<Account> {
        let accounts = self.accounts()?;
        let names: Vec<&str> = accounts.iter().map(|account| account.name.as_str()).collect();
        let hint = if names.is_empty() {
            "add one with `beatreel accounts add`".into()
        } else {
            suggest(name, &names)
        };
        let found = accounts.iter().find(|account| account.name.eq_ignore_ascii_case(name.trim())).cloned();
        found.ok_or_else(|| {
            Error::new(ErrorKind::Input, format!("there is no account called {name:?}")).with_hint(hint)
        })
    }

    /// Its past posts stay. It is refused while any are still to go out.
    pub fn remove_account(&self, name: &str) -> Result<()> {
        let open = self.write(|sql| {
            let query = "SELECT count(*) FROM posts WHERE state IN ('draft', 'scheduled', 'processing', 'retrying') AND account = ?";
            let open: u32 = one(sql, query, [name])?;
            sql.execute("DELETE FROM accounts WHERE name = ? AND ? = 0", params![name, open]).map(|_| open)
        })?;
        let busy = Error::new(
            ErrorKind::Input,
            format!("{name} still has {} to go out", counted(open as usize, "post")),
        );
        if open == 0 { Ok(()) } else { Err(busy.with_hint("cancel them first")) }
    }
}
