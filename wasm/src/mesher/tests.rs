use super::point::{Point, in_circle, orientation};

fn at(x: f64, y: f64) -> Point {
    Point { x, y }
}

#[test]
fn orientation_is_exact_beside_a_line() {
    // The plain determinant gets many of these signs wrong (Kettner et al., 2008).
    let step = f64::EPSILON / 2.0;
    for (i, j) in (0..64).flat_map(|i| (0..64).map(move |j| (i, j))) {
        let p = at(0.5 + f64::from(i) * step, 0.5 + f64::from(j) * step);
        assert_eq!(orientation(p, at(12.0, 12.0), at(24.0, 24.0)).partial_cmp(&0.0), Some(j.cmp(&i)));
    }
}

#[test]
fn a_point_on_the_circle_is_not_inside() {
    let inside = |y: f64| in_circle(at(5.0, 0.0), at(0.0, 5.0), at(-5.0, 0.0), at(3.0, y));
    assert_eq!([(-4f64).next_up(), -4.0, (-4f64).next_down()].map(inside), [true, false, false]);
}

#[test]
fn the_distance_to_a_segment_is_to_its_nearest_part() {
    let distance = |p: Point| p.squared_distance_to_segment(at(0.0, 0.0), at(4.0, 0.0));
    assert_eq!([at(-3.0, 4.0), at(1.0, -2.0), at(5.0, 1.0)].map(distance), [25.0, 4.0, 2.0]);
}
