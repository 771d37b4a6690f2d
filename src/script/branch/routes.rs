//! Finds the routes through a story, and the lines that none of them reaches.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use super::machine::{MOST_STEPS, Machine, Stop};
use super::story::Story;
use super::variable::Start;
use crate::base::report::{Diagnostic, Report, Span};
use crate::script::Options;

/// The steps of all routes together.
const MOST_SEARCHED: usize = 10 * MOST_STEPS;

/// Each route that never ends takes as long as the limit allows, and one is an error already.
const MOST_ENDLESS: usize = 3;

/// How many choices of a route that fails are kept. One that never ends has tens of thousands.
const KEPT_OF_A_FAULT: usize = 50;

#[derive(Debug, Default)]
pub struct Routes {
    /// In the order of their numbers.
    pub routes: Vec<Route>,
    /// Whether the story has no other routes.
    pub complete: bool,
    /// One span on each line that no route runs.
    pub unreached: Vec<Span>,
}

#[derive(Debug)]
pub struct Route {
    /// The number and the text of each option that is taken.
    pub choices: Vec<(usize, String)>,
    pub ending: Ending,
}

#[derive(Debug)]
pub enum Ending {
    /// With the statement that ends the story, unless it runs off its end.
    End(Option<Span>),
    /// Back at this choice, with nothing changed since it was last there.
    Circle(Span),
    Fault(Diagnostic),
}

/// An option that a route passed by.
struct Turning {
    route: usize,
    /// How many choices that route had made.
    depth: usize,
    index: usize,
    /// The step that it leads to.
    step: usize,
}

struct Search<'s, D> {
    story: &'s Story<D>,
    start: Start,
    routes: Vec<Route>,
    /// Options that may lead somewhere new are tried first, so that a short list still covers the story.
    fresh: VecDeque<Turning>,
    stale: VecDeque<Turning>,
    /// How often the option that leads to each step was taken.
    taken: HashMap<usize, usize>,
    visited: Vec<bool>,
    steps: usize,
    endless: usize,
}

impl<D> Story<D> {
    /// Finds up to `limit` routes.
    pub fn routes(&self, limit: usize, options: &Options, report: &mut Report) -> Routes {
        let start = self.start(options, report);
        let visited = vec![false; self.ops.len()];
        let mut search = Search {
            story: self,
            start,
            routes: Vec::new(),
            fresh: Default::default(),
            stale: Default::default(),
            taken: Default::default(),
            visited,
            steps: 0,
            endless: 0,
        };
        let mut next = Some(Vec::new());
        while let Some(opening) = next.as_ref().filter(|_| search.routes.len() < limit && search.may_go_on()) {
            search.walk(opening);
            next = search.next_opening();
        }
        let mut lines = BTreeMap::new();
        for &(at, step) in &self.statements {
            let (_, reached) = lines.entry((at.source, report.sources.line(at))).or_insert((at, false));
            *reached |= search.visited.get(step) == Some(&true);
        }
        let unreached = lines.into_values().filter(|(_, reached)| !reached).map(|(at, _)| at).collect();
        search.routes.sort_by(|a, b| a.choices.cmp(&b.choices));
        Routes { routes: search.routes, complete: next.is_none(), unreached }
    }
}

impl<D> Search<'_, D> {
    fn may_go_on(&self) -> bool {
        self.steps < MOST_SEARCHED && self.endless < MOST_ENDLESS
    }

    /// Follows the options in `opening`, and from there the ones least taken, which leads out of loops.
    fn walk(&mut self, opening: &[usize]) {
        let mut machine = Machine::new(self.story, self.start.clone());
        let mut choices = Vec::new();
        let mut passed = Vec::new();
        let mut moments = HashSet::new();
        let ending = loop {
            let menu = match machine.advance() {
                Ok(Stop::Menu(menu)) => menu,
                Ok(Stop::End(at)) => break Ending::End(at),
                Ok(_) => continue,
                Err(fault) => break Ending::Fault(fault),
            };
            if !moments.insert(machine.fingerprint()) {
                break Ending::Circle(menu.at);
            }
            let route = self.routes.len();
            let depth = choices.len();
            let steps: Vec<_> = menu.options.iter().map(|option| self.story.step_of(option.1)).collect();
            let chosen = opening.get(depth).copied().unwrap_or_else(|| {
                let least = (0..steps.len()).min_by_key(|&index| self.taken.get(&steps[index])).unwrap_or_default();
                let others = steps.iter().enumerate().filter(|&(index, _)| index != least);
                passed.extend(others.map(|(index, &step)| Turning { route, depth, index, step }));
                least
            });
            *self.taken.entry(steps[chosen]).or_default() += 1;
            choices.push((chosen + 1, menu.options[chosen].0.clone()));
            machine.take(&menu, chosen);
        };
        if matches!(ending, Ending::Fault(_)) {
            choices.truncate(KEPT_OF_A_FAULT);
            passed.retain(|turning| turning.depth < KEPT_OF_A_FAULT);
        }
        self.fresh.extend(passed);
        self.visited.iter_mut().zip(&machine.visited).for_each(|(ever, now)| *ever |= now);
        self.steps += machine.steps + self.visited.len() / 16;
        self.endless += usize::from(machine.is_spent());
        self.routes.push(Route { choices, ending });
    }

    fn next_opening(&mut self) -> Option<Vec<usize>> {
        let turning = loop {
            match self.fresh.pop_front() {
                Some(turning) if self.taken.contains_key(&turning.step) => self.stale.push_back(turning),
                Some(turning) => break turning,
                None => break self.stale.pop_front()?,
            }
        };
        let shared = self.routes[turning.route].choices[..turning.depth].iter().map(|(number, _)| number - 1);
        Some(shared.chain([turning.index]).collect())
    }
}
