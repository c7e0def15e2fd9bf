//! Runs one of OpenCV's Haar cascades, which the system provides as data. OpenCV itself is not needed.

use std::fs;
use std::path::PathBuf;

use roxmltree::{Document, Node};

use super::totals::{Corners, Totals};

/// The side of the square that a cascade judges.
pub(super) const WINDOW: usize = 20;
/// The part of a window by which its contrast is judged.
const INNER: Corners = Corners::of([1, 1, WINDOW - 1, WINDOW - 1]);
/// A window whose brightness varies less than this holds no face.
const FLATTEST: f32 = 6.0;

pub(super) struct Cascade(Vec<Stage>);

/// A window passes if its stumps' votes reach the threshold.
struct Stage {
    threshold: f32,
    stumps: Vec<Stump>,
}

struct Stump {
    /// Each with its weight. Most stumps have only the first two.
    rectangles: [(Corners, i32); 3],
    threshold: f32,
    /// For a sum below the threshold, and for one above.
    votes: [f32; 2],
}

impl Cascade {
    /// The cascade called `name`, from the first of the system's data folders that has it.
    pub fn installed(name: &str) -> Option<Self> {
        let listed = std::env::var_os("XDG_DATA_DIRS").unwrap_or_default();
        let folders = std::env::split_paths(&listed).filter(|folder| folder.is_absolute());
        let mut folders = folders.chain(["/usr/local/share", "/usr/share"].map(PathBuf::from));
        let file = format!("opencv4/haarcascades/haarcascade_{name}.xml");
        folders.find_map(|folder| Self::parse(&fs::read_to_string(folder.join(&file)).ok()?))
    }

    fn parse(xml: &str) -> Option<Self> {
        let document = Document::parse(xml).ok()?;
        let cascade = document.root_element().first_element_child()?;
        let features: Vec<Node> = items(cascade, "features")?.collect();
        let rectangle = |node: Node| {
            let [x, y, width, height, weight] = numbers(node)?;
            let corners = [x, y, x + width, y + height].map(|at| at as usize);
            corners.iter().all(|&at| at <= WINDOW).then(|| (Corners::of(corners), weight as i32))
        };
        let stump = |node: Node| {
            let [_, _, feature, threshold] = numbers(child(node, "internalNodes")?)?;
            let mut listed = items(*features.get(feature as usize)?, "rects")?.map(rectangle);
            let rectangles = [listed.next()??, listed.next()??, listed.next().unwrap_or(Some((INNER, 0)))?];
            Some(Stump { rectangles, threshold, votes: numbers(child(node, "leafValues")?)? })
        };
        let stage = |node: Node| {
            let [threshold] = numbers(child(node, "stageThreshold")?)?;
            Some(Stage {
                threshold,
                stumps: items(node, "weakClassifiers")?.map(stump).collect::<Option<_>>()?,
            })
        };
        items(cascade, "stages")?.map(stage).collect::<Option<_>>().map(Self)
    }

    /// Whether the window at `x`, `y` passes, from the totals of brightness and of its square.
    pub fn accepts(&self, [brightness, squares]: &[Totals; 2], x: usize, y: usize) -> bool {
        let area = ((WINDOW - 2) * (WINDOW - 2)) as f32;
        let spread = (area * squares.within(INNER, x, y) as f32
            - (brightness.within(INNER, x, y) as f32).powi(2))
        .sqrt();
        let weighed = |(corners, weight): (Corners, i32)| weight * brightness.within(corners, x, y) as i32;
        let passes = |stage: &Stage| {
            let mut votes = 0.0;
            for Stump { rectangles: [first, second, third], threshold, votes: own } in &stage.stumps {
                let value =
                    weighed(*first) + weighed(*second) + if third.1 == 0 { 0 } else { weighed(*third) };
                votes += own[usize::from(value as f32 >= threshold * spread)];
            }
            votes >= stage.threshold
        };
        spread > FLATTEST * area && self.0.iter().all(passes)
    }
}

fn child<'a, 'xml>(node: Node<'a, 'xml>, name: &str) -> Option<Node<'a, 'xml>> {
    node.children().find(|child| child.has_tag_name(name))
}

fn items<'a, 'xml>(node: Node<'a, 'xml>, list: &str) -> Option<impl Iterator<Item = Node<'a, 'xml>>> {
    Some(child(node, list)?.children().filter(Node::is_element))
}

fn numbers<const N: usize>(node: Node) -> Option<[f32; N]> {
    let numbers: Option<Vec<f32>> = node.text()?.split_whitespace().map(|word| word.parse().ok()).collect();
    numbers?.try_into().ok()
}
