//! Rows that come from outside, and values that give way to others. The rules see both as new rows.

use qar_budget::Stop;

use super::Fixpoint;
use crate::context::Context;
use crate::rows::{Rows, Tuple};
use crate::store::Bits;

impl Fixpoint {
    /// Adds a row to a relation that is not borrowed.
    #[inline]
    pub(crate) fn add_row(&mut self, relation: usize, row: &[u32], context: Context<'_>) -> Result<(), Stop> {
        if self.relations[relation].set_mut().insert(row, context)? {
            self.fed.insert(relation as u32);
        }
        Ok(())
    }

    /// Strikes out each row with an `old` value, and adds its image.
    pub(crate) fn replace(
        &mut self,
        old: (&[u32], &Bits),
        image: &impl Fn(u32) -> u32,
        context: Context<'_>,
    ) -> Result<(), Stop> {
        let (mut ticker, mut row) = (context.budget.ticker(), Tuple::new());
        for number in 0..self.relations.len() {
            ticker.tick()?;
            let relation = &mut self.relations[number];
            let positions = relation.positions_with(old, context)?;
            if positions.is_empty() {
                continue;
            }
            let mut images = Rows::with_capacity(relation.arity(), positions.len());
            for &position in &positions {
                row.clear();
                let values = relation.view(context).row(position).iter();
                row.extend(values.map(|&value| if old.1.contains(value) { image(value) } else { value }));
                images.push(&row);
                ticker.tick()?;
            }
            relation.copy_table(context);
            // In this order, a stop loses no row.
            relation.add_all(&images, context)?;
            relation.strike_out(&positions, context)?;
            self.wake_readers(number);
        }
        Ok(())
    }
}
