//! Consecutive triples in a cube. The drawing stands alone; in a page, `cube.js` turns it by the same projection.

use std::f64::consts::TAU;

use super::Figure;
use super::layer::dot_size;
use super::markup::{INK, ROUND, WIDTH, dot_path, line_path, stroke, svg};
use super::planes::{self, Planes};
use crate::amount::grouped;

const MOST_POINTS: usize = 8000;
const HEIGHT: f64 = 446.0;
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

    /// Of the views along the planes, the nearest to the usual one; or one just off their crossing, to keep some depth.
    fn along(planes: Planes) -> Self {
        const DEPTH: f64 = 0.15;
        let dot = |a: Point, b: Point| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (normal, usual) = (planes.normal.map(f64::from), USUAL_VIEW.direction());
        let wanted = planes.crossing.map(|line| line.map(f64::from)).map_or(usual, |line| {
            let length = dot(line, line).sqrt().copysign(dot(line, usual));
            std::array::from_fn(|axis| line[axis] / length + DEPTH * usual[axis])
        });
        let [x, y, z] =
            std::array::from_fn(|axis| wanted[axis] - normal[axis] * dot(wanted, normal) / dot(normal, normal));
        Self { yaw: x.atan2(-y).rem_euclid(TAU), pitch: z.atan2(x.hypot(y)) }
    }

    fn project(self, point: Point) -> [f64; 2] {
        let [x, y, z] = point.map(|coordinate| coordinate - 0.5);
        let (across, away) = (x * self.yaw.cos() + y * self.yaw.sin(), y * self.yaw.cos() - x * self.yaw.sin());
        [WIDTH / 2.0 + SCALE * across, HEIGHT / 2.0 - SCALE * (z * self.pitch.cos() + away * self.pitch.sin())]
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

pub(super) fn figure(uniforms: &[f64]) -> Figure {
    let planes = planes::find(uniforms);
    let view = planes.map_or(USUAL_VIEW, View::along);
    let points: Vec<Point> = uniforms.windows(3).take(MOST_POINTS).map(|u| [u[0], u[1], u[2]]).collect();
    let edges = edges();
    let outline: String = edges.chunks(2).map(|ends| line_path(ends.iter().map(|&end| view.project(end)))).collect();
    let dots = dot_path(points.iter().map(|&point| view.project(point)));
    let mut body =
        stroke(&dots, "#0072b2", dot_size(points.len()), &format!("{ROUND} data-dots=\"{}\"", listed(&points)));
    body += &stroke(&outline, INK, 0.8, &format!("data-edges=\"{}\"", listed(&edges)));
    for (label, place) in [
        ("u(i)", [0.5, -0.08, -0.08]),
        ("u(i+1)", [1.12, 0.5, -0.08]),
        ("u(i+2)", [-0.12, -0.08, 0.5]),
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
        "{} triples of consecutive values, which should fill the cube evenly. {finding}",
        grouped(points.len() as u64)
    );
    Figure { name: "triples".into(), title: "Triples".into(), caption, svg: svg("Triples", HEIGHT, &body) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_opening_view_flattens_each_plane_to_a_line() {
        for (normal, in_plane) in
            [([9, -6, 1], [[0.0, 0.1, 0.6], [0.2, 0.3, 0.0]]), ([0, 1, -1], [[1.0, 0.0, 0.0], [0.0, 1.0, 1.0]])]
        {
            let view = View::along(Planes { normal, crossing: None });
            let [origin, a, b] = [[0.0; 3], in_plane[0], in_plane[1]].map(|point| view.project(point));
            let area = (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0]);
            assert!(area.abs() < 1e-6, "{normal:?}: {area}");
        }
    }
}
