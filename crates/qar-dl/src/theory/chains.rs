//! Chains whose edges must really be there, since a rule reads them, they are counted or forbidden, or the chain is irregular.
//!
//! They are applied as rules to the stated individuals. Where that falls short of all their edges, an alarm is raised.

use super::rules::{Condition, Effect};
use super::{Kind, Lit, Theory, Universal};
use crate::{Ontology, Role};

impl Theory {
    /// `restricted` are the roles whose loops are asked for.
    pub(super) fn add_chains(&mut self, mut restricted: Vec<Role>, ontology: &Ontology) {
        restricted.extend(ontology.disjoint_roles.iter().flatten().map(|&role| self.roles.canonical(role)));
        restricted.extend(
            self.entries
                .iter()
                .filter_map(|it| if let Kind::AtMost(bound) = it.kind { Some(bound.role) } else { None }),
        );
        restricted.retain(|&role| !self.roles.is_simple(role));
        for (links, above) in self.roles.chains_for(restricted.iter().chain(&self.rules.read).copied()) {
            let edges = links.iter().enumerate().map(|(at, &link)| Condition::Edge(link, [at, at + 1]));
            let body = Vec::from_iter(edges.chain((0..=links.len()).map(|slot| Condition::Has(Lit::STATED, slot))));
            let head = vec![Effect::Edge(above, [0, links.len()])];
            self.rules.add(links.len() + 1, &body, (Vec::new(), head), &ontology.property_texts[above.index() / 2]);

            let alarm = self.fresh(Kind::Alarm(above));
            self.watch_detours(&links, alarm);
            let is_below =
                |&role: &Role| [above, self.roles.inverse(above)].iter().any(|&it| self.roles.is_below(it, role));
            if restricted.iter().any(is_below) || self.roles.irregular.iter().any(|chain| chain.0 == links) {
                let back = Vec::from_iter(links.iter().rev().map(|&link| self.roles.inverse(link)));
                [links, back].iter().for_each(|links| self.watch(Lit::INVENTED, links, alarm));
            }
        }
    }

    /// Raises the alarm if two links meet in an invented individual, on a path between stated ones.
    fn watch_detours(&mut self, links: &[Role], alarm: Lit) {
        let is_back = self.fresh(Kind::Plain);
        self.add_clause(&[is_back, Lit::STATED], &[alarm]);
        for (before, after) in (1..links.len()).map(|at| links.split_at(at)) {
            let [is_reached, is_away] = [(); 2].map(|()| self.fresh(Kind::Plain));
            self.watch(Lit::STATED, before, is_reached);
            self.add_clause(&[is_reached, Lit::INVENTED], &[is_away]);
            self.watch(is_away, after, is_back);
        }
    }

    fn watch(&mut self, source: Lit, links: &[Role], target: Lit) {
        let rest = self.along(&links[1..], target);
        self[source].universals.push(Universal::new(links[0], rest));
    }
}
