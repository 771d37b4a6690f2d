//! A run of a program as cues: variables enter and leave, speak their lines, and the output builds up.

use std::collections::{HashSet, VecDeque};
use std::time::Duration;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::machine::{Executed, Machine};
use super::play::{Play, Statement};
use super::spl_text::{Sentence, SplText};
use super::term::VariableIndex;
use crate::base::report::{Diagnostic, Report, Span};
use crate::model::cue::{Action, Backdrop, Cue, Event, Framing, Introduction, Mark, Name, Speech, Target};
use crate::script::cue_list::CueList;

/// More than fit in the longest episode, and few enough to take no time.
const MOST_STEPS: u64 = 1_000_000;

const BOARD_ROWS: usize = 4;
const BOARD_COLUMNS: usize = 40;

pub fn perform(play: &Play, spl: &SplText, input: &[u8], report: &mut Report) -> Result<Vec<Cue>, Diagnostic> {
    // A silent run first, so that a fault or an endless loop is named as that and not as a long episode.
    let mut unread = input;
    let mut trial = Machine::new(play, &mut unread, MOST_STEPS);
    while trial.advance(report).map_err(|fault| *fault)?.is_some() {}

    let mut performance = Performance {
        play,
        spl,
        list: CueList::default(),
        at: play.steps[0].at,
        places: Vec::new(),
        paired: false,
        moods: vec!["neutral"; play.variables.len()],
        announced: HashSet::new(),
        board: VecDeque::from([String::new()]),
    };
    let mut unread = input;
    let mut machine = Machine::new(play, &mut unread, MOST_STEPS);
    performance.open()?;
    while let Some(executed) = machine.advance(report).map_err(|fault| *fault)? {
        performance.follow(executed, machine.speaker, machine.listener)?;
    }
    // The last of the output needs time to be read, and a program that does nothing still has a stage.
    performance.cue(Event::Pause(Duration::from_millis(1500)))?;
    Ok(performance.list.cues)
}

/// Turns each statement that is run into cues.
struct Performance<'a> {
    play: &'a Play,
    spl: &'a SplText,
    list: CueList,
    at: Span,
    /// Who stands at each [`mark`].
    places: Vec<Option<VariableIndex>>,
    /// Whether the two on stage have turned to each other.
    paired: bool,
    moods: Vec<&'static str>,
    /// Scenes that have been entered.
    announced: HashSet<usize>,
    board: VecDeque<String>,
}

impl Performance<'_> {
    fn cue(&mut self, event: Event) -> Result<(), Diagnostic> {
        let help = "each line is spoken every time that it runs: give the program less to do, or use `foreigners run`";
        self.list.push(self.at, event).map_err(|fault| fault.help(help))
    }

    fn name(&self, who: VariableIndex) -> Name {
        let variable = &self.play.variables[who];
        Name::new(&variable.name, variable.at)
    }

    fn act(&mut self, who: VariableIndex, action: Action) -> Result<(), Diagnostic> {
        self.cue(Event::Act { who: self.name(who), action, duration: None })
    }

    fn open(&mut self) -> Result<(), Diagnostic> {
        if let Some((title, at)) = &self.play.title {
            self.at = *at;
            self.cue(Event::TitleCard { text: title.clone(), duration: None, background: Backdrop::Dark })?;
        }
        self.cue(Event::Framing(Framing::Stage))?;
        for (who, name) in self.spl.names.iter().enumerate() {
            let label = Some((*name).to_owned());
            self.cue(Event::Introduce(Introduction { who: self.name(who), label, colour: None, puppet: true }))?;
        }
        Ok(())
    }

    fn follow(
        &mut self,
        executed: Executed,
        speaker: VariableIndex,
        listener: VariableIndex,
    ) -> Result<(), Diagnostic> {
        let step = &self.play.steps[executed.step];
        self.at = step.at;
        match &step.statement {
            Statement::Scene(scene) => self.announce(*scene),
            Statement::Enter(list) => self.enter(list),
            Statement::Exit(list) => self.exit(|who| list.iter().any(|&(leaver, _)| leaver == who)),
            Statement::ExitAll => self.exit(|_| true),
            Statement::Speaker(_) => self.pair(speaker, listener),
            Statement::Line { .. } => {
                self.say(speaker, &self.spl.sentences[executed.step])?;
                match executed.printed {
                    Some(printed) => self.print(&printed.to_string()),
                    None => Ok(()),
                }
            }
        }
    }

    /// Reads out the descriptions of a scene and its act, the first time only.
    fn announce(&mut self, index: usize) -> Result<(), Diagnostic> {
        if self.announced.insert(index) {
            let Play { acts, scenes, .. } = self.play;
            let opens_act = index == 0 || scenes[index - 1].act != scenes[index].act;
            let act = acts[scenes[index].act].description.iter().filter(|_| opens_act);
            for text in act.chain(&scenes[index].heading.description) {
                self.cue(Event::Narrate { text: text.clone(), emphasis: None, take: 0 })?;
            }
        }
        Ok(())
    }

    fn enter(&mut self, list: &[(VariableIndex, Span)]) -> Result<(), Diagnostic> {
        for &(who, _) in list {
            let place = self.places.iter().position(Option::is_none).unwrap_or(self.places.len());
            self.places.resize(self.places.len().max(place + 1), None);
            self.places[place] = Some(who);
            self.act(who, Action::Enter { from: Some(wings(place)), to: Some(mark(place)) })?;
        }
        self.paired = false;
        self.cue(Event::Settle)
    }

    fn exit(&mut self, leaves: impl Fn(VariableIndex) -> bool) -> Result<(), Diagnostic> {
        for place in 0..self.places.len() {
            if let Some(who) = self.places[place].take_if(|who| leaves(*who)) {
                self.act(who, Action::Leave { to: Some(wings(place)) })?;
            }
        }
        self.paired = false;
        self.cue(Event::Settle)
    }

    /// Brings the two to the front, half turned to each other, as the first line is spoken.
    fn pair(&mut self, speaker: VariableIndex, listener: VariableIndex) -> Result<(), Diagnostic> {
        if std::mem::replace(&mut self.paired, true) {
            return Ok(());
        }
        let across = |who| self.places.iter().position(|&there| there == Some(who)).map(|place| mark(place).across);
        let pair = if across(speaker) < across(listener) { [speaker, listener] } else { [listener, speaker] };
        let before = std::mem::replace(&mut self.places, pair.map(Some).to_vec());
        for (place, who) in pair.into_iter().enumerate() {
            if before.get(place) != Some(&Some(who)) {
                self.act(who, Action::MoveTo(mark(place)))?;
            }
            self.act(who, Action::Face(Target::Mark(Mark { upstage: -40.0, across: 0.0 })))?;
        }
        Ok(())
    }

    fn say(&mut self, speaker: VariableIndex, Sentence { text, mood }: &Sentence) -> Result<(), Diagnostic> {
        let who = self.name(speaker);
        if std::mem::replace(&mut self.moods[speaker], mood) != *mood {
            self.cue(Event::State { who: who.clone(), state: Name::new(*mood, self.at), variant: None })?;
        }
        self.cue(Event::Say(Speech {
            who,
            chorus: Vec::new(),
            text: text.clone(),
            emphasis: None,
            thought: false,
            take: 0,
        }))
    }

    fn print(&mut self, printed: &str) -> Result<(), Diagnostic> {
        for letter in printed.chars().map(|letter| if letter == '\t' { ' ' } else { letter }) {
            let width = self.board.back().map_or(0, |row| row.width()) + letter.width().unwrap_or(0);
            // Marks that combine have no width, but a row must still end.
            let full = width > BOARD_COLUMNS || self.board.back().is_some_and(|row| row.len() > 8 * BOARD_COLUMNS);
            if letter == '\n' || full {
                self.board.push_back(String::new());
            }
            if let Some(row) = self.board.back_mut().filter(|_| !letter.is_control()) {
                row.push(letter);
            }
        }
        // A row that is still empty does not push the oldest off.
        let rows = BOARD_ROWS + usize::from(self.board.back().is_some_and(String::is_empty));
        self.board.drain(..self.board.len().saturating_sub(rows));
        let text = self.board.make_contiguous().join("\n");
        self.cue(Event::Board(text.trim_end().to_owned()))
    }
}

/// The first two places are for dialogue; the others are further back, alternately left and right.
fn mark(place: usize) -> Mark {
    const RANKS: [(f32, f32); 5] = [(-20.0, 20.0), (10.0, 45.0), (30.0, 9.0), (45.0, 36.0), (-35.0, 42.0)];
    let (upstage, across) = RANKS[place / 2 % RANKS.len()];
    let inward = (place / 2 / RANKS.len()) as f32 * 6.0;
    Mark { upstage, across: (across - inward) * side(place) }
}

fn wings(place: usize) -> Mark {
    Mark { across: Mark::WINGS * side(place), ..mark(place) }
}

fn side(place: usize) -> f32 {
    if place.is_multiple_of(2) { -1.0 } else { 1.0 }
}
