//! Finds greetings, housekeeping and adverts, which nobody wants in a short.

use std::collections::{HashMap, HashSet};

use beatreel_core::series::dot;

use super::{Conversation, lexicon};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Chore {
    Housekeeping,
    Advert,
}

/// A sentence that means much the same as one of these is a chore in any words.
const EXAMPLES: [(Chore, &str); 18] = [
    (Chore::Housekeeping, "Hello and welcome to another episode of the podcast."),
    (Chore::Housekeeping, "Thank you so much for being on the show, it's a pleasure to have you here."),
    (Chore::Housekeeping, "How are you doing today? I'm doing great, thanks."),
    (Chore::Housekeeping, "If you enjoyed this episode, please subscribe, share it and leave a rating."),
    (Chore::Housekeeping, "That's all for this week, goodbye and see you next time."),
    (Chore::Housekeeping, "Is my microphone working, can everybody hear me at the back?"),
    (Chore::Housekeeping, "Can you all see my slides on the screen?"),
    (Chore::Housekeeping, "This session is being recorded, and we will take questions at the end."),
    (Chore::Housekeeping, "We'll break for lunch and coffee, and resume in ten minutes."),
    (Chore::Housekeeping, "Please mute your phones, and the toilets are down the corridor."),
    (Chore::Housekeeping, "We move on to the next item on the agenda of this meeting."),
    (Chore::Housekeeping, "You can find us on Instagram and Twitter, and sign up for our newsletter."),
    (Chore::Housekeeping, "Tickets for our live show are on sale now on our website."),
    (Chore::Advert, "This episode is sponsored by our partner."),
    (Chore::Advert, "Let's pause to thank the company that makes this show possible."),
    (Chore::Advert, "Go to their website and enter our code to get twenty percent off your order."),
    (Chore::Advert, "Sign up today and try it free for thirty days, no credit card required."),
    (Chore::Advert, "We'll be right back after these messages."),
];
const ALIKE: f32 = 0.55;
/// Two signs of one advert are at most so many seconds apart.
const ADVERT_REACH: f64 = 45.0;
/// So few sentences between two chores are part of them.
const BETWEEN: usize = 2;

impl Conversation<'_> {
    pub(super) fn find_chores(&self) -> Vec<Option<Chore>> {
        let examples =
            self.embed.and_then(|embed| embed(&EXAMPLES.map(|example| example.1))).unwrap_or_default();
        let chore = |at: usize| {
            let signs = &self.signs[at];
            let likeness = examples.iter().map(|example| dot(example, &self.meanings[at]));
            let nearest = likeness.zip(EXAMPLES).max_by(|a, b| a.0.total_cmp(&b.0));
            match () {
                () if lexicon::ADVERTS.is_in(&signs.line) => Some(Chore::Advert),
                () if lexicon::HOUSEKEEPING.is_in(&signs.line) => Some(Chore::Housekeeping),
                () => nearest.filter(|nearest| nearest.0 >= ALIKE).map(|(_, (chore, _))| chore),
            }
        };
        let mut chores: Vec<_> = (0..self.sentences.len()).map(chore).collect();
        self.follow_sponsors(&mut chores);
        self.fill_between(&mut chores);
        for (chore, signs) in chores.iter_mut().zip(&self.signs) {
            let is_courtesy =
                signs.stems.len() <= 4 && lexicon::COURTESIES.is_in(&signs.line) && signs.words <= 8.0;
            *chore = chore.or(is_courtesy.then_some(Chore::Housekeeping));
        }
        chores
    }

    /// The middle of an advert reads like any claim, but it names the sponsor, whom little else does.
    fn follow_sponsors(&self, chores: &mut [Option<Chore>]) {
        let is_capital = |word: &&str| word.starts_with(char::is_uppercase);
        // As they are spelt, since a sponsor or its code may also be a common word.
        let spelt = |at: usize| self.sentences[at].text.split(|letter: char| !letter.is_alphanumeric());
        let adverts: Vec<usize> = (0..chores.len()).filter(|&at| chores[at] == Some(Chore::Advert)).collect();
        let sponsors: HashSet<&str> = adverts
            .iter()
            .flat_map(|&at| spelt(at).skip(1))
            .filter(is_capital)
            .filter(|name| lexicon::is_content(&name.to_lowercase()))
            .collect();
        let mut mentions = HashMap::<&str, Vec<usize>>::new();
        for at in 0..chores.len() {
            spelt(at)
                .filter(|word| sponsors.contains(*word))
                .for_each(|name| mentions.entry(name).or_default().push(at));
        }
        let is_near = |at: &usize| {
            let next = adverts.partition_point(|advert| advert < at);
            adverts[next.saturating_sub(1)..]
                .iter()
                .take(2)
                .any(|&advert| self.apart(advert, *at) <= ADVERT_REACH)
        };
        for places in mentions
            .values()
            .filter(|places| 4 * places.iter().filter(|at| is_near(at)).count() >= 3 * places.len())
        {
            places.iter().filter(|at| is_near(at)).for_each(|&at| chores[at] = Some(Chore::Advert));
        }
    }

    fn fill_between(&self, chores: &mut [Option<Chore>]) {
        let marked: Vec<usize> = (0..chores.len()).filter(|&at| chores[at].is_some()).collect();
        let adverts: Vec<usize> =
            marked.iter().copied().filter(|&at| chores[at] == Some(Chore::Advert)).collect();
        for pair in marked
            .windows(2)
            .filter(|pair| pair[1] - pair[0] <= BETWEEN + 1 && self.apart(pair[0], pair[1]) < 15.0)
        {
            chores[pair[0] + 1..pair[1]].fill(Some(Chore::Housekeeping));
        }
        for pair in adverts.windows(2).filter(|pair| self.apart(pair[0], pair[1]) <= ADVERT_REACH) {
            chores[pair[0]..pair[1]].fill(Some(Chore::Advert));
        }
    }

    /// The seconds between two sentences.
    fn apart(&self, one: usize, other: usize) -> f64 {
        self.sentences[one.max(other)].cut.start - self.sentences[one.min(other)].cut.end
    }
}
