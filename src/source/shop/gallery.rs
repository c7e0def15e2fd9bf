//! The pictures in a page's markup, at their largest, and what their place on the page says of them.

use scraper::ElementRef;
use serde_json::Value;
use url::Url;

use super::listing::{Candidate, Flaw, says, spaced};
use super::page::Page;
use super::structured::is_same_page;

const MOST_ELEMENTS: usize = 1000;
const MOST_ANCESTORS: usize = 24;

/// Attributes that hold the picture at full size, and those that hold it until it is scrolled to.
const FULL: [&str; 7] = [
    "data-large_image",
    "data-zoom-image",
    "data-zoom-src",
    "data-zoom",
    "data-old-hires",
    "data-full",
    "data-image",
];
const SETS: [&str; 3] = ["data-srcset", "data-lazy-srcset", "srcset"];
const SINGLE: [&str; 6] =
    ["data-src", "data-lazy-src", "data-original", "data-lazy", "data-flickity-lazyload", "src"];

/// The words in the class or id of a part of the page.
const GALLERY: &str =
    "gallery, product media, product image, product photo, product single media, fotorama, main image";
const PARTS: [(&str, Flaw); 4] = [
    (
        "related, upsell, up sell, crosssell, cross sell, recommendation, recommended, recently viewed, also like, \
         also bought, similar, complementary, suggestion",
        Flaw::Other,
    ),
    ("swatch", Flaw::Swatch),
    ("size chart, size guide", Flaw::Chart),
    (
        "site header, site footer, site logo, mega menu, minicart, cart drawer, payment, newsletter, review",
        Flaw::Furniture,
    ),
];

/// Those in the product's gallery, with all that are plainly something else; and then the rest.
pub(super) fn read(page: &Page) -> [Vec<Candidate>; 2] {
    let (mut gallery, mut rest) = (magento(page), Vec::new());
    let elements = page.select("img, a[data-fancybox], div[data-src]").into_iter().take(MOST_ELEMENTS);
    for element in elements {
        let around: Vec<ElementRef> =
            std::iter::successors(Some(element), |element| ElementRef::wrap(element.parent()?))
                .take_while(|element| !matches!(element.value().name(), "body" | "main"))
                .take(MOST_ANCESTORS)
                .collect();
        let target = around.iter().find_map(|element| page.base.join(element.attr("href")?).ok());
        let alt = element.attr("alt").unwrap_or_default();
        let enlarged = target.iter().filter(|url| is_picture(url)).map(Url::as_str);
        let full = FULL.iter().filter_map(|name| element.attr(name)).filter(|link| link.contains(['/', '.']));
        let links = full
            .chain(enlarged)
            .chain(largest(&around))
            .chain(SINGLE.iter().filter_map(|name| element.attr(name)));
        let Some(candidate) = links.into_iter().find_map(|link| Candidate::new(link, &page.base, alt)) else {
            continue;
        };

        let names: Vec<String> = around.iter().map(names).collect();
        let is_gallery = names.iter().any(|names| says(names, GALLERY));
        let leads_away = target.filter(|url| {
            url.has_host() && !is_picture(url) && url != &page.base && !is_same_page(url, &page.url)
        });
        // A product's own `<header>` may hold its gallery.
        let is_furniture = !is_gallery
            && around.iter().any(|element| matches!(element.value().name(), "header" | "footer" | "nav"));
        let flaw = (names
            .iter()
            .find_map(|names| PARTS.iter().find(|(words, _)| says(names, words)))
            .map(|part| part.1))
        .or(is_furniture.then_some(Flaw::Furniture))
        .or(leads_away.filter(|url| !url.path().contains("/cdn/")).map(|_| Flaw::Other));
        (if is_gallery || flaw.is_some() { &mut gallery } else { &mut rest })
            .push(Candidate { flaw, ..candidate });
    }
    [gallery, rest]
}

/// The words of an element's classes and id. Classes that tell a state or a category say nothing of the part.
fn names(element: &ElementRef) -> String {
    let tells_part = |class: &&str| {
        !["has-", "with-", "no-", "product_cat-", "product_tag-", "tag-", "category-"]
            .iter()
            .any(|start| class.starts_with(start))
    };
    let classes = element.attr("class").unwrap_or_default().split_whitespace().take(40).filter(tells_part);
    classes.chain(element.attr("id")).chain([element.value().name()]).map(spaced).collect()
}

fn is_picture(url: &Url) -> bool {
    picture::album::has_photo_extension(url.path().as_ref())
}

/// The widest source of an `<img>`, which is the first of `around`, and of the `<picture>` that holds it.
fn largest<'a>(around: &[ElementRef<'a>]) -> Option<&'a str> {
    let picture = around.get(1).filter(|parent| parent.value().name() == "picture");
    let is_usable = |source: &ElementRef| {
        source.value().name() == "source"
            && !matches!(source.attr("type"), Some("image/jxl" | "image/svg+xml"))
    };
    // The last of equals wins, and the `<img>` has the commonest format.
    let elements = picture
        .into_iter()
        .flat_map(|picture| picture.child_elements().take(20))
        .filter(is_usable)
        .chain([around[0]]);
    let sets = elements.flat_map(|element| SETS.iter().filter_map(move |name| element.attr(name)));
    sets.flat_map(sources)
        .filter(|(link, _)| !link.starts_with("data:"))
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|source| source.0)
}

/// The links of a `srcset`, each with its width or density. A link may hold commas.
fn sources(set: &str) -> impl Iterator<Item = (&str, f64)> {
    let mut rest = set;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|mark: char| mark.is_ascii_whitespace() || mark == ',');
        let (link, after) = rest.split_once(|mark: char| mark.is_ascii_whitespace()).unwrap_or((rest, ""));
        let size;
        (size, rest) =
            if link.ends_with(',') { ("", after) } else { after.split_once(',').unwrap_or((after, "")) };
        let size = size.trim().trim_end_matches(['w', 'x']).parse().unwrap_or(1.0);
        (!link.is_empty()).then(|| (link.trim_end_matches(','), size))
    })
}

/// Magento has its gallery as the settings of a script.
fn magento(page: &Page) -> Vec<Candidate> {
    let scripts = page.select("script[type='text/x-magento-init']");
    let settings: Vec<Value> = scripts
        .iter()
        .filter_map(|script| serde_json::from_str(&script.text().collect::<String>()).ok())
        .collect();
    let widgets = settings.iter().filter_map(Value::as_object).flat_map(|targets| targets.values());
    let mut slides: Vec<&Value> =
        widgets.filter_map(|widget| widget["mage/gallery/gallery"]["data"].as_array()).flatten().collect();
    slides.sort_by_key(|slide| slide["isMain"] != true);
    let candidate = |slide: &Value| {
        Candidate::new(
            slide["full"].as_str().or(slide["img"].as_str())?,
            &page.base,
            slide["caption"].as_str().unwrap_or_default(),
        )
    };
    slides.into_iter().filter_map(candidate).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn page(html: &str) -> Page {
        Page::parse(html, &"https://shop.example/p/coat".parse().unwrap()).unwrap()
    }

    #[test]
    fn each_picture_is_taken_at_its_largest() {
        for (html, expected) in [
            ("<img src=s.jpg srcset='/w_9,h_9/l.jpg 1200w,m.jpg 600w'>", "shop.example/w_9,h_9/l.jpg"),
            ("<img srcset='s.jpg, l.jpg 2x'>", "shop.example/p/l.jpg"),
            (
                "<img src='data:image/gif;base64,R0lG' data-src='//cdn.example/a_{width}x.jpg'>",
                "cdn.example/a_2048x.jpg",
            ),
            ("<picture><source srcset='l.webp 900w'><img src=s.jpg></picture>", "shop.example/p/l.webp"),
            ("<base href=/media/><a href=l.jpg><img src=s.jpg></a>", "shop.example/media/l.jpg"),
            ("<noscript><img src=l.jpg></noscript>", "shop.example/p/l.jpg"),
        ] {
            let found = read(&page(html)).concat();
            assert_eq!(
                (found[0].url.as_str(), found[0].flaw),
                (format!("https://{expected}").as_str(), None)
            );
        }
    }

    #[test]
    fn any_markup_is_read_without_a_panic() {
        let pieces: Vec<&str> = "<img |<a |<picture>|<source |<base |</a>|>|srcset=|src=|href=|class=|'|'| |,|é|2x|//|:|%|a.jpg|gallery|\
            <script type=text/x-magento-init>|<script type=application/ld+json>|</script>|{\"@type\":\"Product\"|,\"image\":|[|]|}|\"#\""
            .split('|')
            .collect();
        let mut rng = fastrand::Rng::with_seed(72);
        for _ in 0..3000 {
            let page = page(&(0..rng.usize(..40)).map(|_| *rng.choice(&pieces).unwrap()).collect::<String>());
            let described = super::super::structured::read(&page, &page.url).map(|found| found.1);
            for candidate in read(&page).into_iter().chain(described).flatten() {
                assert!(!candidate.name().contains(char::is_control));
            }
        }
    }
}
