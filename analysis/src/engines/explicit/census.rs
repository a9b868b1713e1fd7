//! The size of the reachability graph, by listing it.
//!
//! **Counts** markings, firings and dead markings, and the most tokens in a place and in a marking.
//!
//! **Sound** because it visits each reachable marking once.
//!
//! **Costs** time and memory in proportion to the markings. It serves where diagrams do not: with very many tokens, or
//! where no order of the places keeps them small.

use crate::board::Board;
use crate::budget::Budget;
use crate::query::{Figure, Integer, Stop};
use crate::search::{Stepper, Store};

pub(crate) fn run(board: &Board, budget: &Budget, tell: &dyn Fn(Figure, Integer)) -> Result<(), Stop> {
    let (net, mut marking) = (&board.net, board.net.initial_marking().to_vec());
    let (mut stepper, mut store) = (Stepper::new(net, &marking), Store::new(&marking, 0, budget)?);
    store.insert()?;
    let (mut visited, mut firings, mut dead, mut in_place, mut in_marking) = (0, 0, 0, 0, 0);
    while visited < store.len() {
        store.load(visited, &mut marking);
        stepper.go_to(&marking);
        budget.spend(2 * marking.len() + stepper.take_work())?;
        for &transition in stepper.enabled() {
            budget.spend(store.cost() + 4 * net.effect(transition).len())?;
            store.step(&marking, net.effect(transition), true)?;
            store.insert()?;
            store.step(&marking, net.effect(transition), false)?;
        }
        visited += 1;
        firings += stepper.enabled().len() as i128;
        dead += i128::from(stepper.enabled().is_empty());
        in_place = marking.iter().copied().map(i128::from).fold(in_place, i128::max);
        in_marking = marking.iter().copied().map(i128::from).sum::<i128>().max(in_marking);
    }
    let figures = [visited as i128, firings, dead, in_place, in_marking];
    Figure::ALL.into_iter().zip(figures).for_each(|(figure, value)| tell(figure, value.into()));
    Ok(())
}
