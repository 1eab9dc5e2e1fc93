//! A chart as SVG: means with 95% intervals, and the paper's numbers beside them. A sweep is lines, and cases are bars.

use crate::error::Result;
use crate::text::rounded;
use dymokit_study::metrics::{heading, share_label};
use dymokit_study::questions::Chart;
use dymokit_study::results::{Results, Series, estimate_of, evenly_weighted};
use dymokit_study::stats::Estimate;
use indexmap::{IndexMap, IndexSet};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Okabe and Ito's colours. Each protocol has its own shape too, for grey print.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const SHAPES: [&[(i32, i32)]; 6] = [
    &[(-2, -5), (2, -5), (5, -2), (5, 2), (2, 5), (-2, 5), (-5, 2), (-5, -2)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (6, 4), (-6, 4)],
    &[(0, -6), (6, 0), (0, 6), (-6, 0)],
    &[(0, 6), (6, -4), (-6, -4)],
    &[(6, 0), (-4, 6), (-4, -6)],
];
const FONT: (&str, u32) = ("sans-serif", 15);
/// About what a character of that font takes, in pixels.
const CHARACTER: usize = 7;

const PAPER: &str = "the paper";
const LACKING: &str = "lacks failed runs";

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub struct Plot<'a> {
    pub chart: &'a Chart,
    pub places: IndexSet<String>,
    /// All of the study's, so that each looks the same in every chart.
    pub protocols: IndexSet<String>,
    pub marks: Vec<Mark>,
}

pub struct Mark {
    pub place: usize,
    pub protocol: usize,
    pub estimate: Option<Estimate>,
    pub paper: Option<f64>,
    /// Runs that the mean lacks. They tend to be the hard ones, so it may flatter.
    pub failed_runs: usize,
    /// Runs that it leaves out, as the other points that it averages have fewer seeds.
    pub spare_runs: usize,
}

impl<'a> Plot<'a> {
    /// `None` if no run has a value for it.
    pub fn new(chart: &'a Chart, results: &Results) -> Option<Self> {
        let (mut places, mut protocols, mut groups) =
            (IndexSet::new(), IndexSet::new(), IndexMap::<_, Vec<_>>::new());
        let all = results.series_in(chart);
        for series in all.iter() {
            let protocol = protocols.insert_full(series.labels.protocol.clone()).0;
            if let Some(place) = chart.place(&series.labels) {
                groups.entry((places.insert_full(place).0, protocol)).or_default().push(series);
            }
        }
        let mark = |((place, protocol), series): ((usize, usize), Vec<&Series>)| {
            let failed_runs = series.iter().map(|series| series.failed_runs()).sum();
            let runs: usize = series.iter().map(|series| series.runs.len()).sum();
            let spare_runs = runs - evenly_weighted(&series).len();
            let paper = chart
                .paper
                .iter()
                .find(|paper| paper.x == places[place] && paper.protocol == protocols[protocol]);
            Mark {
                place,
                protocol,
                estimate: estimate_of(series, &chart.metric),
                paper: paper.map(|paper| paper.value),
                failed_runs,
                spare_runs,
            }
        };
        let marks: Vec<_> = groups.into_iter().map(mark).collect();
        marks.iter().any(|mark| mark.estimate.is_some()).then_some(Self { chart, places, protocols, marks })
    }

    /// A value's height. What a logarithmic axis cannot show lies on its floor.
    fn height(&self, value: f64) -> f64 {
        if self.chart.log { value.max(f64::MIN_POSITIVE).log10() } else { value }
    }

    /// Ours and the paper's.
    fn means(&self) -> impl Iterator<Item = f64> {
        self.marks
            .iter()
            .flat_map(|mark| [mark.estimate.map(|estimate| estimate.value), mark.paper])
            .flatten()
    }

    /// A logarithmic axis gets a floor marked 0 for such a mean, which would else read as the lowest tick.
    fn has_zero(&self) -> bool {
        self.means().any(|mean| mean <= 0.0)
    }

    /// A curve with many places has a band in place of marks and bars, and only every so many places are named.
    fn stride(&self) -> usize {
        if self.chart.is_view && self.chart.is_sweep() { self.places.len().div_ceil(12) } else { 1 }
    }

    fn is_share(&self) -> bool {
        share_label(&self.chart.metric).is_some()
    }

    fn drawn_at(&self, place: usize) -> impl Iterator<Item = &Mark> {
        self.marks.iter().filter(move |mark| mark.place == place && mark.estimate.is_some())
    }

    fn most_bars(&self) -> usize {
        (0..self.places.len()).map(|place| self.drawn_at(place).count()).max().unwrap_or(0)
    }

    fn axis(&self) -> std::ops::Range<f64> {
        let means = || self.means();
        let ends = || self.marks.iter().filter_map(|mark| mark.estimate?.interval).flatten();
        let top = means().chain(ends()).fold(0.0, f64::max);
        if self.chart.log {
            let least = means().filter(|&mean| mean > 0.0).reduce(f64::min).unwrap_or(1.0);
            (least / 1.2).log10().floor() - f64::from(self.has_zero())..(top.max(least) * 1.2).log10().ceil()
        } else if self.is_share() && !self.chart.is_sweep() {
            // A mean passes 1 where broadcasts are counted at each receiver.
            0.0..means().fold(1.0, f64::max) * 1.04
        } else if self.is_share() {
            // Marks, unlike bars, need no zero, and the differences that matter are near 1.
            let bottom = means().chain(ends()).fold(1.0, f64::min).max(0.0);
            let top = top.min(means().fold(1.0, f64::max));
            let margin = (top - bottom).max(0.02) * 0.06;
            bottom - margin..top + margin
        } else {
            // Only an extension's statistic can be negative.
            means().fold(0.0, f64::min) * 1.2..if top > 0.0 { top * 1.06 } else { 1.0 }
        }
    }

    pub fn draw(&self) -> Result<String> {
        let shown: IndexSet<_> =
            self.marks.iter().filter(|mark| mark.estimate.is_some()).map(|mark| mark.protocol).collect();
        let longest = |names: &mut dyn Iterator<Item = &str>| {
            names.map(|name| name.chars().count()).max().unwrap_or(0).min(60) * CHARACTER
        };
        let name = longest(&mut self.places.iter().flat_map(|place| place.split(' '))) + 16;
        let bars = if self.chart.is_sweep() { 0 } else { 22 * self.most_bars() };
        let width = (name.max(bars) * self.places.len() / self.stride() + 90).clamp(560, 4000) as u32;
        let has_paper = self.marks.iter().any(|mark| mark.paper.is_some());
        let lacking = self.marks.iter().any(|mark| mark.estimate.is_some() && mark.failed_runs > 0);
        let names = shown.iter().map(|&index| self.protocols[index].as_str());
        let legend = longest(&mut names.chain([PAPER]).chain(lacking.then_some(LACKING))) as u32 + 50;
        let mut svg = String::new();
        let root = SVGBackend::with_string(&mut svg, (width + legend, 380)).into_drawing_area();
        root.fill(&WHITE)?;
        let (left, right) = root.titled(&self.chart.title, ("sans-serif", 20))?.split_horizontally(width);
        self.draw_marks(&root, &left, &shown)?;
        let at = |row: usize| (14, 20 + 22 * row as i32);
        let label = |row: usize, text: &str| {
            right.draw_text(
                text,
                &TextStyle::from(FONT).pos(Pos::new(HPos::Left, VPos::Center)),
                (28, at(row).1),
            )
        };
        for (row, &protocol) in shown.iter().enumerate() {
            marker(&right, at(row), protocol)?;
            label(row, &self.protocols[protocol])?;
        }
        if has_paper {
            right.draw(&Cross::new(at(shown.len()), 5, BLACK.stroke_width(2)))?;
            label(shown.len(), PAPER)?;
        }
        if lacking {
            let row = shown.len() + usize::from(has_paper);
            ring(&right, at(row))?;
            label(row, LACKING)?;
        }
        root.present()?;
        drop((root, left, right));
        Ok(svg)
    }

    fn draw_marks(&self, root: &Area, area: &Area, shown: &IndexSet<usize>) -> Result<()> {
        let (axis, log) = (self.axis(), self.chart.log);
        let lines = self.places.iter().map(|place| place.split(' ').count()).max().unwrap_or(1).min(6) as u32;
        let (scale, label) = (if self.is_share() { 100.0 } else { 1.0 }, heading(&self.chart.metric));
        let tick = |&height: &f64| match log {
            true if self.has_zero() && height < axis.start + 1e-6 => "0".to_owned(),
            true => rounded(10_f64.powf(height) * scale),
            false => ((height * scale * 1e6).round() / 1e6).to_string(),
        };
        // Beside the axis's title. Digits are wider than the mean character.
        let room = (tick(&axis.end.round()).len() * (CHARACTER + 1) + 34).max(70) as u32;
        let mut frame = ChartBuilder::on(area)
            .margin(10)
            .x_label_area_size(30 + 15 * lines)
            .y_label_area_size(room)
            .build_cartesian_2d(-0.5..self.places.len() as f64 - 0.5, axis.clone())?;
        let mut mesh = frame.configure_mesh();
        mesh.disable_x_mesh()
            .x_labels(0)
            .y_labels(if log { (axis.end - axis.start) as usize + 1 } else { 8 })
            .y_label_formatter(&tick);
        mesh.light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.12))
            .label_style(FONT)
            .axis_desc_style(FONT);
        mesh.x_desc(self.chart.x_title())
            .y_desc(label.to_owned() + if log { ", log scale" } else { "" })
            .draw()?;

        let pixel =
            |x: f64, value: f64| frame.backend_coord(&(x, self.height(value).clamp(axis.start, axis.end)));
        for (index, place) in self.places.iter().enumerate().step_by(self.stride()) {
            let (x, y) = frame.backend_coord(&(index as f64, axis.start));
            for (line, word) in (0..).zip(place.splitn(lines as usize, ' ')) {
                root.draw_text(
                    word,
                    &TextStyle::from(FONT).pos(Pos::new(HPos::Center, VPos::Top)),
                    (x, y + 8 + 15 * line),
                )?;
            }
        }
        let step = if self.chart.is_sweep() {
            0.3 / shown.len() as f64
        } else {
            0.75 / self.most_bars().max(3) as f64
        };
        let x = |mark: &Mark| {
            if self.stride() > 1 {
                return mark.place as f64;
            }
            let row = Vec::from_iter(self.drawn_at(mark.place));
            let order = row.iter().filter(|other| other.protocol < mark.protocol).count();
            mark.place as f64 + step * (order as f64 - (row.len() - 1) as f64 / 2.0)
        };
        for &protocol in shown {
            let colour = COLOURS[protocol % COLOURS.len()];
            let marks = || {
                self.marks
                    .iter()
                    .filter(|mark| mark.protocol == protocol)
                    .filter_map(|mark| Some((mark, mark.estimate?)))
            };
            if self.chart.is_sweep() {
                root.draw(&PathElement::new(
                    marks().map(|(mark, estimate)| pixel(x(mark), estimate.value)).collect::<Vec<_>>(),
                    colour,
                ))?;
            }
            if self.stride() > 1 {
                let edge = |side: usize| {
                    marks().filter_map(move |(mark, it)| Some(pixel(x(mark), it.interval?[side])))
                };
                root.draw(&Polygon::new(
                    Vec::from_iter(edge(0).chain(edge(1).rev())),
                    colour.mix(0.15).filled(),
                ))?;
            }
            for (mark, estimate) in marks().filter(|(mark, _)| mark.place % self.stride() == 0) {
                if !self.chart.is_sweep() {
                    let corners =
                        [pixel(x(mark) - 0.45 * step, estimate.value), pixel(x(mark) + 0.45 * step, 0.0)];
                    root.draw(&Rectangle::new(corners, colour.mix(0.4).filled()))?;
                }
                if let Some(ends) = estimate.interval.filter(|_| self.stride() == 1) {
                    root.draw(&PathElement::new(ends.map(|end| pixel(x(mark), end)), colour))?;
                    // A bar that the axis cuts off gets no cap, which would read as its end.
                    for end in
                        ends.into_iter().filter(|&end| (axis.start..=axis.end).contains(&self.height(end)))
                    {
                        let (x, y) = pixel(x(mark), end);
                        root.draw(&PathElement::new([(x - 3, y), (x + 3, y)], colour))?;
                    }
                }
                marker(root, pixel(x(mark), estimate.value), protocol)?;
                if mark.failed_runs > 0 {
                    ring(root, pixel(x(mark), estimate.value))?;
                }
                mark.paper.iter().try_for_each(|&value| {
                    root.draw(&Cross::new(pixel(x(mark), value), 5, BLACK.stroke_width(2)))
                })?;
            }
        }
        Ok(())
    }
}

fn marker(area: &Area, (x, y): (i32, i32), protocol: usize) -> Result<()> {
    let corners: Vec<_> = SHAPES[protocol % SHAPES.len()].iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
    Ok(area.draw(&Polygon::new(corners, COLOURS[protocol % COLOURS.len()].filled()))?)
}

fn ring(area: &Area, at: (i32, i32)) -> Result<()> {
    Ok(area.draw(&Circle::new(at, 9, BLACK))?)
}
