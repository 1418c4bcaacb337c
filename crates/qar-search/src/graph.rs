//! The graph of worlds: a finite picture of all the trees of invented values.
//!
//! A *need* is a set of demands, and a *world* is an element that meets it. Each world has needs of its own. Needs are
//! shared, so the graph may have cycles; unravelling it gives the trees.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use qar_budget::{Stop, Ticker};

use crate::element::{Element, Elements, Lemma};
use crate::justify::Record;
use crate::sat::Core;

/// How many of the latest worlds of a Skolem term are tried before the solver is asked for a new one.
const RECENT: usize = 4;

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
    recent: hashbrown::HashMap<u32, smallvec::SmallVec<[u32; RECENT]>>,
    pass: u64,
    /// A world died in this pass, and others may have counted on it.
    is_shaken: bool,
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

    /// Finds worlds for all descendants of a constant, or a lemma that the constant violates.
    pub fn extend(&mut self, element: Element<'_>, tools: &mut Tools<'_, '_, '_>) -> Result<Option<Lemma>, Stop> {
        let mut edges = Vec::new();
        tools.elements.for_each_child(element, |skolem, demands| edges.push(Edge { skolem, need: self.need(demands) }));
        for deep in [false, true] {
            for &edge in &edges {
                while let Some(world) = self.meet(edge, tools)? {
                    if !deep || self.explore(world, tools)? {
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

    /// Walks depth first through what this pass has not seen below a world, and tells whether the world lives.
    fn explore(&mut self, start: u32, tools: &mut Tools<'_, '_, '_>) -> Result<bool, Stop> {
        let mut path = Vec::new();
        self.enter(start, &mut path, tools.elements);
        while let Some((world, step)) = path.last_mut() {
            tools.ticker.tick()?;
            // Each edge is taken twice: all children are found before any is entered, since a near failure is cheaper.
            let edges = self.worlds[*world as usize].edges.as_deref().unwrap_or_default();
            if *step == 2 * edges.len() {
                path.pop();
                continue;
            }
            let (edge, deep) = (edges[*step % edges.len()], *step >= edges.len());
            match self.meet(edge, tools)? {
                Some(child) if deep && self.worlds[child as usize].pass <= self.pass => {
                    self.enter(child, &mut path, tools.elements);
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

    fn enter(&mut self, index: u32, path: &mut Vec<(u32, usize)>, elements: &mut Elements) {
        let mut world = std::mem::take(&mut self.worlds[index as usize]);
        if world.pass <= self.pass {
            world.pass = self.pass + 1;
            world.edges.get_or_insert_with(|| {
                let mut edges = Vec::new();
                let add = |skolem, demands: &[u32]| edges.push(Edge { skolem, need: self.need(demands) });
                elements.for_each_child(Element::Plain(&world.atoms), add);
                edges.into()
            });
            path.push((index, 0));
        }
        self.worlds[index as usize] = world;
    }

    fn bury(&mut self, index: u32, edge: Edge, tools: &mut Tools<'_, '_, '_>) {
        let world = std::mem::replace(&mut self.worlds[index as usize], World { is_dead: true, ..World::default() });
        if let State::Impossible(core) = &self.needs[edge.need as usize].state {
            tools.elements.learn(tools.record, Element::Plain(&world.atoms), edge.skolem, core);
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
        let recent = self.recent.entry(edge.skolem).or_default();
        recent.retain(|world| !self.worlds[*world as usize].is_dead);
        let fits = |&world: &u32| tools.elements.meets(&self.worlds[world as usize].atoms, &need.demands);
        let world = match recent.iter().copied().find(fits) {
            Some(world) => world,
            None => match tools.elements.find(&need.demands, tools.ticker)? {
                Ok(atoms) => {
                    let world = u32::try_from(self.worlds.len()).map_err(|_| Stop::MemoryOut)?;
                    self.worlds.push(World { atoms: atoms.into(), ..World::default() });
                    recent.truncate(RECENT - 1);
                    recent.insert(0, world);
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
