//! Finds the routes through a story, and the lines that none of them reaches.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use super::machine::{MOST_STEPS, Machine, Stop};
use super::story::CompiledStory;
use super::variable::StartValue;
use crate::base::report::{Diagnostic, Report, Span};
use crate::script::Options;

/// The steps of all routes together.
const MOST_SEARCHED: usize = 10 * MOST_STEPS;

/// Each route that never ends takes as long as the limit allows, and one is an error already.
const MOST_ENDLESS: usize = 3;

/// How many choices of a route that fails are kept. One that never ends has tens of thousands.
const CHOICES_KEPT_ON_FAULT: usize = 50;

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

/// An option that a route did not take.
struct UntriedOption {
    route: usize,
    /// How many choices that route had made.
    depth: usize,
    index: usize,
    /// The step that it leads to.
    step: usize,
}

struct Search<'s, D> {
    story: &'s CompiledStory<D>,
    start: Vec<StartValue>,
    routes: Vec<Route>,
    /// Options that may lead somewhere new. They are tried first, so that a short list still covers the story.
    try_first: VecDeque<UntriedOption>,
    /// Options that some other route has taken.
    try_last: VecDeque<UntriedOption>,
    /// How often the option that leads to each step was taken.
    taken: HashMap<usize, usize>,
    visited: Vec<bool>,
    steps: usize,
    endless: usize,
}

impl<D> CompiledStory<D> {
    /// Finds up to `limit` routes.
    pub fn routes(&self, limit: usize, options: &Options, report: &mut Report) -> Routes {
        let start = self.start(options, report);
        let visited = vec![false; self.ops.len()];
        let mut search = Search {
            story: self,
            start,
            routes: Vec::new(),
            try_first: Default::default(),
            try_last: Default::default(),
            taken: Default::default(),
            visited,
            steps: 0,
            endless: 0,
        };
        let mut next = Some(Vec::new());
        while let Some(first_choices) = next.as_ref().filter(|_| search.routes.len() < limit && search.may_go_on()) {
            search.walk(first_choices);
            next = search.next_first_choices();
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

    /// Follows the options in `first_choices`, and from there the ones least taken, which leads out of loops.
    fn walk(&mut self, first_choices: &[usize]) {
        let mut machine = Machine::new(self.story, &self.start);
        let mut choices = Vec::new();
        let mut not_taken = Vec::new();
        let mut states_seen = HashSet::new();
        let ending = loop {
            let menu = match machine.advance() {
                Ok(Stop::Menu(menu)) => menu,
                Ok(Stop::End(at)) => break Ending::End(at),
                Ok(_) => continue,
                Err(fault) => break Ending::Fault(fault),
            };
            if !states_seen.insert(machine.fingerprint()) {
                break Ending::Circle(menu.at);
            }
            let route = self.routes.len();
            let depth = choices.len();
            let steps: Vec<_> = menu.options.iter().map(|option| self.story.step_of(option.target)).collect();
            let chosen = first_choices.get(depth).copied().unwrap_or_else(|| {
                let least = (0..steps.len()).min_by_key(|&index| self.taken.get(&steps[index])).unwrap_or_default();
                let others = steps.iter().enumerate().filter(|&(index, _)| index != least);
                not_taken.extend(others.map(|(index, &step)| UntriedOption { route, depth, index, step }));
                least
            });
            *self.taken.entry(steps[chosen]).or_default() += 1;
            choices.push((chosen + 1, menu.options[chosen].text.clone()));
            machine.take(&menu, chosen);
        };
        if matches!(ending, Ending::Fault(_)) {
            choices.truncate(CHOICES_KEPT_ON_FAULT);
            not_taken.retain(|untried| untried.depth < CHOICES_KEPT_ON_FAULT);
        }
        self.try_first.extend(not_taken);
        for (ever, now) in self.visited.iter_mut().zip(&machine.visited) {
            *ever |= now;
        }
        self.steps += machine.steps + self.visited.len() / 16;
        self.endless += usize::from(machine.has_hit_limit());
        self.routes.push(Route { choices, ending });
    }

    /// The choices that lead to the next untried option, and that option.
    fn next_first_choices(&mut self) -> Option<Vec<usize>> {
        let untried = loop {
            match self.try_first.pop_front() {
                Some(untried) if self.taken.contains_key(&untried.step) => self.try_last.push_back(untried),
                Some(untried) => break untried,
                None => break self.try_last.pop_front()?,
            }
        };
        let shared = self.routes[untried.route].choices[..untried.depth].iter().map(|(number, _)| number - 1);
        Some(shared.chain([untried.index]).collect())
    }
}
