//! Pulls one axis of a picture apart, to make room for boxes that open.
//!
//! No two points come nearer or change their order, so what was apart stays apart and the picture is still recognised.

/// A map of the line that is straight between its knots, and only shifts what lies beyond them.
pub(super) struct Stretch {
    /// Points with their images, in order.
    knots: Vec<[f64; 2]>,
}

/// An interval, and the length that its image needs.
pub(super) struct Need {
    pub low: f64,
    pub high: f64,
    pub length: f64,
}

impl Stretch {
    /// Where needs overlap, as those of the boxes in one row do, the greater serves both.
    pub fn new(needs: &[Need]) -> Self {
        let mut points: Vec<f64> = needs.iter().flat_map(|need| [need.low, need.high]).collect();
        points.sort_by(f64::total_cmp);
        points.dedup();
        let mut knots = Vec::from_iter(points.first().map(|&first| [first, first]));
        for pair in points.windows(2) {
            let covering = needs.iter().filter(|need| need.low <= pair[0] && pair[1] <= need.high);
            let factor = covering.map(|need| need.length / (need.high - need.low)).fold(1.0, f64::max);
            knots.push([pair[1], knots[knots.len() - 1][1] + factor * (pair[1] - pair[0])]);
        }
        // The picture grows to both sides alike.
        let growth = knots.last().map_or(0.0, |[point, image]| image - point);
        knots.iter_mut().for_each(|knot| knot[1] -= growth / 2.0);
        Self { knots }
    }

    pub fn apply(&self, point: f64) -> f64 {
        self.convert(point, 0, 1)
    }

    pub fn undo(&self, image: f64) -> f64 {
        self.convert(image, 1, 0)
    }

    fn convert(&self, value: f64, from: usize, to: usize) -> f64 {
        let next = self.knots.partition_point(|knot| knot[from] <= value);
        match (self.knots[..next].last(), self.knots.get(next)) {
            (Some(low), Some(high)) => low[to] + (value - low[from]) * (high[to] - low[to]) / (high[from] - low[from]),
            (Some(edge), None) | (None, Some(edge)) => value + edge[to] - edge[from],
            (None, None) => value,
        }
    }
}
