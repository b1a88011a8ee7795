//! Consecutive triples in a cube. The drawing stands alone; in a page, `cube.js` turns it by the same projection.

use super::Figure;
use super::layer::dot_size;
use super::markup::{INK, ROUND, WIDTH, dot_path, line_path, stroke, svg};
use super::planes::{self, Planes};
use crate::notation::amount::grouped;

const MOST_POINTS: usize = 10_000;
const HEIGHT: f64 = 464.0;
/// The drawn length of an edge that is seen square on.
const SCALE: f64 = 240.0;
const USUAL_VIEW: View = View { yaw: 0.55, pitch: 0.35 };

type Point = [f64; 3];

/// Where the eye is: turned about the upright axis, and raised.
#[derive(Debug, Clone, Copy)]
struct View {
    yaw: f64,
    pitch: f64,
}

impl View {
    fn direction(self) -> Point {
        [self.yaw.sin() * self.pitch.cos(), -self.yaw.cos() * self.pitch.cos(), self.pitch.sin()]
    }

    fn along([x, y, z]: Point) -> Self {
        Self { yaw: x.atan2(-y), pitch: z.atan2(x.hypot(y)) }
    }

    fn project(self, point: Point) -> [f64; 2] {
        let [x, y, z] = point.map(|coordinate| coordinate - 0.5);
        let (across, away) = (x * self.yaw.cos() + y * self.yaw.sin(), y * self.yaw.cos() - x * self.yaw.sin());
        [WIDTH / 2.0 + SCALE * across, HEIGHT / 2.0 - SCALE * (z * self.pitch.cos() + away * self.pitch.sin())]
    }

    /// Beside the edge along `axis` that is drawn farthest out; of the two such, the lower one, or the one on its own side.
    fn label_place(self, axis: usize) -> Point {
        let beside = |[a, b]: [f64; 2]| {
            let mut place = [0.5, a, b];
            place.rotate_right(axis);
            place
        };
        let [[x0, y0], [x1, y1]] =
            [[0.5; 3], std::array::from_fn(|other| 0.5 + f64::from(other == axis))].map(|end| self.project(end));
        let clearance = |&place: &Point| {
            let [x, y] = self.project(place);
            ((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)).abs() + (3.0 * y + if axis == 1 { x } else { -x }) * 1e-3
        };
        let places = [[-0.1, -0.1], [-0.1, 1.1], [1.1, -0.1], [1.1, 1.1]].map(beside);
        places.into_iter().max_by(|a, b| clearance(a).total_cmp(&clearance(b))).unwrap_or_default()
    }
}

/// The points as the script reads them: thousandths, parted by spaces.
fn listed(points: &[Point]) -> String {
    points.as_flattened().iter().map(|value| format!("{:.0}", value * 1000.0)).collect::<Vec<_>>().join(" ")
}

fn edges() -> Vec<Point> {
    let corner = |bits: usize| [0, 1, 2].map(|axis| (bits >> axis & 1) as f64);
    let pairs = (0..8).flat_map(|from| [1, 2, 4].map(|bit| [from, from | bit])).filter(|[from, to]| from != to);
    pairs.flatten().map(corner).collect()
}

/// `9·u(i) − 6·u(i+1) + u(i+2)`.
fn combination(normal: [i32; 3]) -> String {
    let terms = normal.into_iter().zip(["u(i)", "u(i+1)", "u(i+2)"]).filter(|&(factor, _)| factor != 0);
    let term = |(factor, name): (i32, &str)| {
        let size = if factor.abs() == 1 { String::new() } else { format!("{}·", factor.abs()) };
        format!(" {} {size}{name}", if factor < 0 { '−' } else { '+' })
    };
    terms.map(term).collect::<String>().trim_start_matches(" + ").into()
}

/// Planes are sought in `filled`, the same values spread over their steps. `remark` ends the caption.
pub(super) fn figure(uniforms: &[f64], filled: &[f64], remark: &str) -> Figure {
    let planes = planes::find(filled, USUAL_VIEW.direction());
    let view = planes.map_or(USUAL_VIEW, |planes| View::along(planes.sight));
    let points: Vec<Point> = uniforms.windows(3).take(MOST_POINTS).map(|u| [u[0], u[1], u[2]]).collect();
    let edges = edges();
    let outline: String = edges.chunks(2).map(|ends| line_path(ends.iter().map(|&end| view.project(end)))).collect();
    let dots = dot_path(points.iter().map(|&point| view.project(point)));
    let mut body =
        stroke(&dots, "#0072b2", dot_size(points.len()), &format!("{ROUND} data-dots=\"{}\"", listed(&points)));
    body += &stroke(&outline, INK, 0.8, &format!("data-edges=\"{}\"", listed(&edges)));
    for (label, place) in [
        ("u(i)", view.label_place(0)),
        ("u(i+1)", view.label_place(1)),
        ("u(i+2)", view.label_place(2)),
        ("0", [-0.04; 3]),
        ("1", [1.04; 3]),
    ] {
        let ([x, y], place) = (view.project(place), listed(&[place]));
        body += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" dy=\"4\" text-anchor=\"middle\" data-at=\"{place}\">{label}</text>"
        );
    }
    let body = format!("<g data-view=\"{:.6} {:.6} {SCALE}\">{body}</g>", view.yaw, view.pitch);
    let finding = match planes {
        Some(Planes { normal, .. }) => {
            format!("These gather on planes of constant {}, seen here edge-on.", combination(normal))
        }
        None => "A search found no planes coarse enough to see.".into(),
    };
    let caption = format!(
        "{} triples of consecutive values, which should fill the cube evenly. {finding}{remark}",
        grouped(points.len() as u64)
    );
    let svg = svg("Triples", HEIGHT, &body);
    Figure { name: "triples".into(), title: "Triples".into(), caption, svg, is_telling: planes.is_some() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_of_sight_projects_to_a_point() {
        for sight in [[1.0, 0.0, 3.0], [-2.0, 1.0, -1.0], [0.0, 0.0, 1.0], USUAL_VIEW.direction()] {
            let [near, far] = [sight, [0.0; 3]].map(|point| View::along(sight).project(point));
            assert!((near[0] - far[0]).hypot(near[1] - far[1]) < 1e-9, "{sight:?}");
        }
    }
}
