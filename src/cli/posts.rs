//! `beatreel publish` and `beatreel posts`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use beatreel_core::context::Context;
use beatreel_core::error::Result;
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use engine::request::{Check, Request};
use engine::{Engine, Settings};
use publish::{Author, Desk, Drafts, Edit, Lesson, Publish};
use serde_json::{Value, json};
use store::{Filter, Key, Post, PostState, Privacy, Stats, Store};
use strum::VariantNames;

use super::accounts;
use super::console::Console;
use super::typed::{argument, flag, option, text, texts, value};

fn words() -> [Arg; 8] {
    [
        option("caption", "TEXT", "What stands under the video").allow_hyphen_values(true),
        option("title", "TEXT", "For YouTube [default: the caption's first line]").allow_hyphen_values(true),
        option("cover", "FILE", "A JPEG or PNG file").value_parser(value_parser!(PathBuf)),
        option("first-comment", "TEXT", "A comment to add once it is out").allow_hyphen_values(true),
        option("privacy", "WHO", "[default: public, but on TikTok the creator's drafts]")
            .value_parser(PossibleValuesParser::new(Privacy::VARIANTS)),
        flag("made-for-kids", "Tell YouTube that it is"),
        option(
            "at",
            "TIME",
            "When: \"fri 18:00\", \"tomorrow 9am\", \"in 2h\" [default: once it is approved]",
        ),
        option("zone", "ZONE", "Whose clock that is on: Europe/Berlin [default: this machine's]"),
    ]
}

pub(super) fn commands() -> [Command; 2] {
    let publish = Command::new("publish")
        .about("Make draft posts of a video, or of a folder of them")
        .arg(
            argument(
                "file",
                "A video, or a folder; one from `shorts` or `batch` brings its copy and calendar",
            )
            .value_parser(value_parser!(PathBuf)),
        )
        .arg(
            option("to", "ACCOUNTS", "Their names, with commas between")
                .required(true)
                .value_delimiter(',')
                .action(ArgAction::Append),
        )
        .args(words())
        .args([
            option("spread", "TIME", "Spread the videos over so long: 5d, 12h"),
            flag("again", "Post a video that an account has had"),
            flag("yes", "Approve them too"),
            flag("dry-run", "Show what would be made, and make nothing"),
        ]);
    let (id, names) = (
        argument("id", "A post's id"),
        option("account", "NAME", "Only this account's").action(ArgAction::Append),
    );
    let several = |name, about, all| {
        Command::new(name).about(about).args([
            id.clone().num_args(1..).required(false).required_unless_present("all"),
            flag("all", all).conflicts_with("id"),
        ])
    };
    let posts = [
        Command::new("list").about("List posts, the newest first").args([
            option("state", "STATE", "Only those in this state")
                .value_parser(PossibleValuesParser::new(PostState::VARIANTS)),
            names.clone().action(ArgAction::Set),
            option("limit", "N", "Only so many [default: 50, or with --json all]")
                .value_parser(value_parser!(u32)),
        ]),
        Command::new("show").about("Show all of one post").arg(&id),
        Command::new("edit").about("Change a draft or a scheduled post").arg(&id).args(words()).arg(
            option("file", "FILE", "Take this video, as it is now").value_parser(value_parser!(PathBuf)),
        ),
        several("approve", "Say yes to drafts", "Every draft"),
        several("cancel", "Cancel posts that have not gone out", "Every draft"),
        several(
            "retry",
            "Send failed posts again; of one in review, say that it did not go out",
            "Every post in error",
        ),
        Command::new("confirm")
            .about("Say that a post in review did go out")
            .args([id.clone(), option("url", "URL", "Where it is")]),
        Command::new("send").about("Send whatever is due, as from cron"),
        Command::new("stats")
            .about("Fetch the views, likes, comments and shares of the last 90 days")
            .arg(&names),
        Command::new("learn")
            .about("Find what does well, for `shorts` and the language model")
            .args([names, words()[7].clone().help("Whose hours count [default: this machine's]")]),
    ];
    [publish, Command::new("posts").about("List, approve, send and learn from posts").subcommands(posts)]
}

/// Runs any of the commands of publishing.
pub(super) fn run(name: &str, given: &ArgMatches, console: &Console, context: &Context) -> Result<ExitCode> {
    let Settings { data_folder, config_folder, .. } = &Settings::default();
    let desk = Desk { store: &Store::open(data_folder)?, data_folder, config_folder, context };
    let check = |file: &Path, platform| {
        let mut check = Check::default();
        (check.file, check.platform) = (file.into(), platform);
        Engine::default().run(Request::Check(check), &context.muted()).map(|verdict| json!(verdict))
    };
    let author = Author { desk, key: &Key::owner(), fence: None, check: &check };
    match name {
        "accounts" => accounts::accounts(given, &desk, console),
        "webhooks" => accounts::webhooks(given, &desk, console),
        "publish" => publish(given, &author, console),
        _ => posts(given, &author, console),
    }
}

fn edit(given: &ArgMatches) -> Edit {
    let [caption, title, first_comment, at, zone] =
        ["caption", "title", "first-comment", "at", "zone"].map(|name| text(given, name));
    let [file, cover] = ["file", "cover"].map(|name| given.get_one(name).cloned());
    let privacy = serde_json::from_value(text(given, "privacy").into()).expect("it is one of the choices");
    Edit {
        caption,
        title,
        first_comment,
        privacy,
        made_for_kids: given.get_flag("made-for-kids").then_some(true),
        at,
        zone,
        file,
        cover,
    }
}

fn publish(given: &ArgMatches, author: &Author, console: &Console) -> Result<ExitCode> {
    let Edit { caption, title, first_comment, privacy, at, zone, cover, .. } = edit(given);
    let [made_for_kids, again, yes, dry_run] =
        ["made-for-kids", "again", "yes", "dry-run"].map(|name| given.get_flag(name));
    let (file, to, spread) = (value(given, "file"), texts(given, "to"), text(given, "spread"));
    let request = Publish {
        file,
        to,
        caption,
        title,
        cover,
        first_comment,
        privacy,
        made_for_kids,
        at,
        zone,
        spread,
        again,
        yes,
        dry_run,
    };
    let Drafts { mut posts, warnings } = author.publish(&request)?;
    warnings.iter().for_each(|warning| console.warn(warning));
    if !yes && !dry_run && !console.json && io::stdin().is_terminal() && io::stderr().is_terminal() {
        lines(&posts, request.zone.as_deref())?.iter().for_each(|line| console.aside(line));
        if ["y", "yes"]
            .contains(&console.ask("Approve? [y/N] ", author.desk.context)?.trim().to_lowercase().as_str())
        {
            posts = author.approve(&ids_of(&posts))?;
        }
    }
    let posts = if dry_run { posts } else { sent_if_due(posts, author)? };
    let mut shown = lines(&posts, request.zone.as_deref())?;
    shown.extend(match () {
        () if dry_run => Some("Nothing was made.".into()),
        () => posts
            .iter()
            .any(|post| post.state == PostState::Draft)
            .then(|| "Nothing goes out until you run `beatreel posts approve ID`.".into()),
    });
    console.result(&json!({ "posts": posts, "warnings": warnings }), &shown).map(|()| code_of(&posts))
}

fn posts(given: &ArgMatches, author: &Author, console: &Console) -> Result<ExitCode> {
    let (desk, list) =
        (&author.desk, |posts: &[Post]| console.result(&json!({ "posts": posts }), &lines(posts, None)?));
    let chosen = |given: &ArgMatches, state| match given.get_flag("all") {
        true => desk
            .store
            .posts(0, &Filter { state: Some(state), ..Filter::default() })
            .map(|all| ids_of(&all).into_iter().rev().collect()),
        false => Ok(texts(given, "id")),
    };
    let id = |given| value::<String>(given, "id");
    let handled = match given.subcommand() {
        Some(("show", given)) => return show(&author.post(&id(given))?, console),
        Some(("edit", given)) => return show(&author.edit(&id(given), &edit(given))?, console),
        Some(("confirm", given)) => {
            return show(&author.confirm(&id(given), text(given, "url").as_deref())?, console);
        }
        Some(("approve", given)) => sent_if_due(author.approve(&chosen(given, PostState::Draft)?)?, author)?,
        Some(("retry", given)) => sent_if_due(author.retry(&chosen(given, PostState::Error)?)?, author)?,
        Some(("cancel", given)) => author.cancel(&chosen(given, PostState::Draft)?)?,
        Some(("send", _)) => send(desk, &desk.store.due_accounts()?, false)?,
        Some(("stats", given)) => return stats(&texts(given, "account"), desk, console),
        Some(("learn", given)) => return learn(given, desk, console),
        listing => {
            let typed = |name| listing.and_then(|(_, given)| text(given, name));
            let limit = listing
                .and_then(|(_, given)| given.get_one("limit").copied())
                .or((!console.json).then_some(50));
            let account =
                typed("account").map(|name| desk.store.account(&name).map_or(name, |account| account.name));
            let filter = Filter {
                state: typed("state").and_then(|name| name.parse().ok()),
                account,
                limit,
                ..Filter::default()
            };
            return list(&desk.store.posts(0, &filter)?).map(|()| ExitCode::SUCCESS);
        }
    };
    list(&handled).map(|()| code_of(&handled))
}

fn ids_of(posts: &[Post]) -> Vec<String> {
    posts.iter().map(|post| post.id.clone()).collect()
}

fn send(desk: &Desk, accounts: &[String], wait: bool) -> Result<Vec<Post>> {
    desk.context
        .deferred(|| desk.send_due(accounts, wait).and_then(|posts| desk.deliver_due().map(|()| posts)))
}

/// `posts`, once those whose time has come have been sent.
fn sent_if_due(posts: Vec<Post>, author: &Author) -> Result<Vec<Post>> {
    let mut accounts = author.desk.store.due_accounts()?;
    accounts.retain(|account| posts.iter().any(|post| post.account == *account && post.due.is_some()));
    if !accounts.is_empty() {
        send(&author.desk, &accounts, true)?;
    }
    posts.iter().map(|post| author.post(&post.id)).collect()
}

fn code_of(posts: &[Post]) -> ExitCode {
    if posts.iter().any(|post| matches!(post.state, PostState::Error | PostState::Review)) {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    }
}

fn lines(posts: &[Post], zone: Option<&str>) -> Result<Vec<String>> {
    let (zone, width) =
        (publish::zone(zone)?, posts.iter().map(|post| post.account.chars().count()).max().unwrap_or(0));
    let of_post = |post: &Post| {
        let time = post
            .posted_at
            .or(post.due)
            .or(post.at)
            .map(|at| at.to_zoned_datetime(zone.clone()).strftime("%a %d %b %H:%M %Z").to_string());
        let (Post { id, account, .. }, state) = (post, <&str>::from(post.state));
        let head = format!(
            "{id}  {state:<10}  {account:<width$}  {:<21}  {}",
            time.as_deref().unwrap_or("once approved"),
            post.content.title
        );
        [head]
            .into_iter()
            .chain(post.url.iter().chain(&post.error).map(|line| format!("    {line}")))
            .collect::<Vec<_>>()
    };
    Ok(posts.iter().flat_map(of_post).collect())
}

fn show(post: &Post, console: &Console) -> Result<ExitCode> {
    let whole = json!(post);
    let fields =
        whole.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null() && **value != false);
    let shown = |(name, value): (&String, &Value)| {
        let text = value.as_str().map_or(value.to_string(), String::from);
        Vec::from_iter(
            text.lines()
                .enumerate()
                .map(|(at, line)| format!("{:<14} {line}", if at == 0 { name } else { "" })),
        )
    };
    console.result(post, &fields.flat_map(shown).collect::<Vec<_>>()).map(|()| ExitCode::SUCCESS)
}

fn stats(named: &[String], desk: &Desk, console: &Console) -> Result<ExitCode> {
    let (found, mut posts) = (desk.fetch_stats(0, named)?, desk.recent_posts(0, None)?);
    posts.retain(|post| found.iter().any(|finding| finding.account == post.account));
    let row = |cells: [String; 4], rest: &str| {
        format!("{}  {rest}", cells.map(|cell| format!("{cell:>9}")).concat())
    };
    let of_post = |post: &Post| {
        let Stats { views, likes, comments, shares } = post.stats.unwrap_or_default();
        row(
            [views, likes, comments, shares].map(|count| count.map_or("-".into(), |count| count.to_string())),
            &format!("{}: {}", post.account, post.content.title),
        )
    };
    let table = [row(["views", "likes", "comments", "shares"].map(String::from), "")]
        .into_iter()
        .chain(posts.iter().map(of_post));
    let shown: Vec<String> =
        table.chain(found.iter().filter(|finding| !finding.ok).map(accounts::finding)).collect();
    console.result(&json!({ "posts": posts, "accounts": found }), &shown).map(|()| accounts::code_of(&found))
}

fn learn(given: &ArgMatches, desk: &Desk, console: &Console) -> Result<ExitCode> {
    let learnt = desk.lessons(&texts(given, "account"), &publish::zone(text(given, "zone").as_deref())?)?;
    let file = desk.keep_lessons(&learnt)?;
    let line = |Lesson { account, sides: [better, worse], too_early, prefer, avoid }: &Lesson| {
        let sides = account.as_ref().map_or(format!("{better} approved and {worse} cancelled"), |name| {
            format!("{name}, its best {better} and worst {worse}")
        });
        let found = [("prefer", prefer), ("avoid", avoid)]
            .into_iter()
            .filter(|side| !side.1.is_empty())
            .map(|(side, names)| format!("{side} {}", names.join(", ")));
        match Vec::from_iter(found).join("; ") {
            _ if *too_early => format!("{sides}: it is too early, with fewer than five on each side"),
            found if found.is_empty() => format!("{sides}: no difference that chance does not explain"),
            found => format!("{sides}: {found}"),
        }
    };
    let shown: Vec<String> = learnt
        .lessons
        .iter()
        .map(line)
        .chain(file.iter().map(|file| format!("wrote {}, which you can edit", file.display())))
        .collect();
    console
        .result(
            &json!({ "lessons": learnt.lessons, "file": file.map(|file| file.display().to_string()) }),
            &shown,
        )
        .map(|()| ExitCode::SUCCESS)
}
