//! The graph of worlds: a finite picture of all the trees of invented values.
//!
//! A *need* is a set of demands, and a *world* is an element that meets it. Each world has needs of its own. Needs are
//! shared, so the graph may have cycles; unravelling it gives the trees.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use qar_budget::{Stop, Ticker};
use qar_ground::Record;
use qar_sat::Core;

use crate::closure::{WORK_PER_ATOM, close};
use crate::element::{Elements, Lemma};
use crate::firing::Element;
use crate::lineage::Lineage;
use crate::tuning::TUNING;

#[derive(Debug)]
enum State {
    Open,
    Met(u32),
    Impossible(Box<Core>),
}

#[derive(Debug)]
struct Need {
    demands: Box<[u32]>,
    state: State,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    skolem: u32,
    need: u32,
}

#[derive(Debug, Default)]
struct World {
    atoms: Box<[u32]>,
    edges: Option<Box<[Edge]>>,
    /// One of its needs is impossible.
    is_dead: bool,
    /// The last pass that came here.
    pass: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Graph {
    needs: Vec<Need>,
    by_demands: HashTable<u32>,
    hasher: DefaultHashBuilder,
    worlds: Vec<World>,
    lineages: HashMap<u32, Lineage>,
    pass: u64,
    /// A world died in this pass, and others may have counted on it.
    is_shaken: bool,
    /// The work on worlds in this turn.
    work: usize,
    turns: u32,
    /// The lemmas are closed, so a world has all the descendants that it needs.
    is_closed: bool,
}

/// What the walk works with.
#[derive(Debug)]
pub(crate) struct Tools<'a, 'r, 'b> {
    pub elements: &'a mut Elements,
    pub record: &'a mut Record<'r>,
    pub ticker: &'a mut Ticker<'b>,
}

impl Graph {
    /// Ends a pass. If no world died in it, every need that it met is met for good.
    pub fn confirm(&mut self) -> bool {
        self.pass += 1;
        !std::mem::take(&mut self.is_shaken)
    }

    fn turn_is_over(&self) -> bool {
        self.work >> self.turns > TUNING.first_turn
    }

    /// If the walk was cut short, tries to close the lemmas, begins a new pass, and says so.
    pub fn take_turn(&mut self, tools: &mut Tools<'_, '_, '_>) -> Result<bool, Stop> {
        if self.is_closed || !self.turn_is_over() {
            return Ok(false);
        }
        if close(tools.elements, tools.record, self.work.max(TUNING.least_closing), tools.ticker)? {
            // The worlds so far may violate the last lemmas.
            *self = Self { is_closed: true, ..Self::default() };
        } else {
            (self.work, self.turns) = (0, self.turns + 1);
            self.confirm();
        }
        Ok(true)
    }

    /// Finds worlds for all descendants of a constant, or a lemma that the constant violates.
    pub fn extend(&mut self, element: Element<'_>, tools: &mut Tools<'_, '_, '_>) -> Result<Option<Lemma>, Stop> {
        let edges = self.edges(element, tools)?;
        for deep in [false, true] {
            for &edge in &edges {
                while let Some(world) = self.meet(edge, tools)? {
                    if !deep || self.is_closed || self.explore(world, tools)? {
                        break;
                    }
                }
                if let State::Impossible(core) = &self.needs[edge.need as usize].state {
                    return Ok(Some(tools.elements.learn(tools.record, element, edge.skolem, core)));
                }
            }
        }
        Ok(None)
    }

    /// Walks depth first through what this pass has not seen below a world, until the turn is over.
    /// Tells whether the world still lives.
    fn explore(&mut self, start: u32, tools: &mut Tools<'_, '_, '_>) -> Result<bool, Stop> {
        let mut path = Vec::new();
        self.enter(start, &mut path, tools)?;
        while let Some((world, step)) = path.last_mut() {
            tools.ticker.tick()?;
            if self.turn_is_over() {
                return Ok(true);
            }
            // Each edge is taken twice: all children are found before any is entered, since a near failure is cheaper.
            let edges = self.worlds[*world as usize].edges.as_deref().unwrap_or_default();
            if *step == 2 * edges.len() {
                path.pop();
                continue;
            }
            let (edge, deep) = (edges[*step % edges.len()], *step >= edges.len());
            match self.meet(edge, tools)? {
                Some(child) if deep && self.worlds[child as usize].pass <= self.pass => {
                    self.enter(child, &mut path, tools)?;
                }
                Some(_) => *step += 1,
                None => {
                    self.bury(*world, edge, tools);
                    path.pop();
                }
            }
        }
        Ok(!self.worlds[start as usize].is_dead)
    }

    fn enter(&mut self, index: u32, path: &mut Vec<(u32, usize)>, tools: &mut Tools<'_, '_, '_>) -> Result<(), Stop> {
        let mut world = std::mem::take(&mut self.worlds[index as usize]);
        if world.pass <= self.pass {
            world.pass = self.pass + 1;
            if world.edges.is_none() {
                world.edges = Some(self.edges(Element::Invented(&world.atoms), tools)?);
            }
            path.push((index, 0));
        }
        self.worlds[index as usize] = world;
        Ok(())
    }

    fn edges(&mut self, element: Element<'_>, tools: &mut Tools<'_, '_, '_>) -> Result<Box<[Edge]>, Stop> {
        tools.elements.children(element, tools.ticker, |skolem, demands| Edge { skolem, need: self.need(demands) })
    }

    fn bury(&mut self, index: u32, edge: Edge, tools: &mut Tools<'_, '_, '_>) {
        let world = std::mem::replace(&mut self.worlds[index as usize], World { is_dead: true, ..World::default() });
        if let State::Impossible(core) = &self.needs[edge.need as usize].state {
            tools.elements.learn(tools.record, Element::Invented(&world.atoms), edge.skolem, core);
        }
        self.is_shaken = true;
    }

    fn need(&mut self, demands: &[u32]) -> u32 {
        let of = |index: &u32| &*self.needs[*index as usize].demands;
        let hash = self.hasher.hash_one(demands);
        let entry = self.by_demands.entry(hash, |index| of(index) == demands, |index| self.hasher.hash_one(of(index)));
        let index = *entry.or_insert(self.needs.len() as u32).get();
        if index as usize == self.needs.len() {
            self.needs.push(Need { demands: demands.into(), state: State::Open });
        }
        index
    }

    /// A living world that meets the need, unless it is impossible.
    fn meet(&mut self, edge: Edge, tools: &mut Tools<'_, '_, '_>) -> Result<Option<u32>, Stop> {
        tools.ticker.tick()?;
        let need = &mut self.needs[edge.need as usize];
        match need.state {
            State::Met(world) if !self.worlds[world as usize].is_dead => return Ok(Some(world)),
            State::Impossible(_) => return Ok(None),
            _ => {}
        }
        need.demands.iter().try_for_each(|_| tools.ticker.tick())?;
        let lineage = self.lineages.entry(edge.skolem).or_default();
        lineage.recent.retain(|world| !self.worlds[*world as usize].is_dead);
        let fits = |&world: &u32| tools.elements.meets(&self.worlds[world as usize].atoms, &need.demands);
        let world = match lineage.recent.iter().copied().find(fits) {
            Some(world) => {
                lineage.reuses += 1;
                world
            }
            None => match lineage.make(&need.demands, tools.elements, tools.ticker)? {
                Ok(atoms) => {
                    let world = u32::try_from(self.worlds.len()).map_err(|_| Stop::MemoryOut)?;
                    self.work += WORK_PER_ATOM * (atoms.len() + need.demands.len());
                    self.worlds.push(World { atoms: atoms.into(), ..World::default() });
                    lineage.remember(world);
                    world
                }
                Err(core) => {
                    need.state = State::Impossible(Box::new(core));
                    return Ok(None);
                }
            },
        };
        need.state = State::Met(world);
        Ok(Some(world))
    }
}
