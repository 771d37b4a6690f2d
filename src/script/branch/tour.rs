//! Every line and menu of a story, in the order that they are written, whether or not a route leads there.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::Direction;
use super::stage::Stage;
use super::story::{CompiledStory, Op};
use crate::assets::catalog::NEUTRAL;
use crate::base::report::{Report, Span};
use crate::model::cue::{Cues, Event, Name};

/// Each character's state.
type States = Rc<BTreeMap<String, String>>;

impl<D: Direction> CompiledStory<D> {
    pub(super) fn tour(&self) -> Cues {
        // No route plays the directions in this order, so what they report would mislead.
        let mut unread = Report::default();
        let mut stage = Stage::new(&mut unread);
        let mut states = States::default();
        // A branch starts with the states of the place that leads to it, not those of the branch written above it.
        let mut states_at: HashMap<usize, States> = HashMap::new();
        let mut literals = Vec::new();
        for (step, (op, at)) in self.ops.iter().enumerate() {
            if let Some(there) = states_at.remove(&step) {
                change_states(&mut stage, &states, &there, *at);
                states = there;
            }
            let mut leads_to = |label| {
                states_at.entry(self.step_of(label)).or_insert_with(|| states.clone());
            };
            match op {
                Op::Push(value) => {
                    literals.push(value.clone());
                    continue;
                }
                Op::Jump(label) | Op::JumpUnless(label) | Op::Call(label, _) => leads_to(*label),
                Op::Menu { prompt, options } => {
                    options.iter().for_each(|option| leads_to(option.target));
                    let options = options.iter().map(|option| option.text.clone()).collect();
                    stage.cue(*at, Event::Menu { prompt: prompt.clone(), options, chosen: 0 });
                }
                Op::Direct(direction, count) => {
                    let first_new = stage.cues.len();
                    // Words are never worked out, so a direction that fails for want of its values has none.
                    let values = literals.len().checked_sub(*count).map_or(&[][..], |first| &literals[first..]);
                    direction.perform(values, *at, &mut stage).ok();
                    for cue in &stage.cues[first_new..] {
                        if let Event::State { who, state, .. } = &cue.event {
                            Rc::make_mut(&mut states).insert(who.text.clone(), state.text.clone());
                        }
                    }
                }
                _ => {}
            }
            literals.clear();
        }
        stage.finish()
    }
}

fn change_states(stage: &mut Stage, from: &States, to: &States, at: Span) {
    for who in from.keys().chain(to.keys()).filter(|who| from.get(*who) != to.get(*who)) {
        stage.state(&Name::new(who, at), Name::new(to.get(who).map_or(NEUTRAL, String::as_str), at));
    }
}
