//! Runs one of OpenCV's Haar cascades, which the system provides as data. OpenCV itself is not needed.

use std::fs;
use std::path::PathBuf;

use roxmltree::{Document, Node};

use super::totals::Totals;

/// The side of the square that a cascade judges.
pub(super) const WINDOW: usize = 20;
/// A window whose brightness varies less than this holds no face.
const FLATTEST: f32 = 6.0;

pub(super) struct Cascade(Vec<Stage>);

/// A window passes if its stumps' votes reach the threshold.
struct Stage {
    threshold: f32,
    stumps: Vec<Stump>,
}

struct Stump {
    /// Left, top, right and bottom, each with its weight.
    rectangles: Vec<([usize; 4], f32)>,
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
            corners.iter().all(|&at| at <= WINDOW).then_some((corners, weight))
        };
        let stump = |node: Node| {
            let [_, _, feature, threshold] = numbers(child(node, "internalNodes")?)?;
            let rectangles =
                items(*features.get(feature as usize)?, "rects")?.map(rectangle).collect::<Option<_>>()?;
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
        let sum = |totals: &Totals, [left, top, right, bottom]: [usize; 4]| {
            totals.within([x + left, y + top, x + right, y + bottom]) as f32
        };
        let (inner, area) = ([1, 1, WINDOW - 1, WINDOW - 1], ((WINDOW - 2) * (WINDOW - 2)) as f32);
        let spread = (area * sum(squares, inner) - sum(brightness, inner).powi(2)).sqrt();
        let vote = |stump: &Stump| {
            let value: f32 =
                stump.rectangles.iter().map(|&(corners, weight)| weight * sum(brightness, corners)).sum();
            stump.votes[usize::from(value >= stump.threshold * spread)]
        };
        spread > FLATTEST * area
            && self.0.iter().all(|stage| stage.stumps.iter().map(vote).sum::<f32>() >= stage.threshold)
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
