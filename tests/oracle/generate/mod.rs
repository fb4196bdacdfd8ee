//! Seeded generation of programs.

mod expressions;
mod shapes;
mod sharing;
mod statements;

use fastrand::Rng;

pub use shapes::Shape;

use crate::syntax::*;
use crate::table::Table;
use crate::value::Value;

/// How a variable may be used.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    ReadOnly,
    Writable,
    /// Only compared with the [`THRESHOLDS`], so that a few samples stand for all of its type.
    Compared {
        writable: bool,
    },
}

const THRESHOLDS: [i64; 2] = [0, 1];

struct Generator {
    rng: Rng,
    side: Side,
    /// Starts the names of callees, which share a file with those of other programs.
    name: String,
    scope: Vec<(Var, Role)>,
    next_id: u32,
    /// Whether quantifiers over numbers may be generated.
    allows_quantifiers: bool,
    has_quantifiers: bool,
}

/// A value that is 0 or ∞ everywhere hides most mistakes, so such a program gets a second draw.
pub fn program(shape: Shape, side: Side, seed: u64, name: &str) -> Program {
    let mut seeds = Rng::with_seed(seed ^ ((shape as u64) << 56));
    let mut draw = || {
        let mut generator = Generator {
            rng: seeds.fork(),
            side,
            name: name.to_owned(),
            scope: Vec::new(),
            next_id: 0,
            allows_quantifiers: false,
            has_quantifiers: false,
        };
        generator.program(shape)
    };
    let first = draw();
    if Table::of_program(&first).is_quantitative() { first } else { draw() }
}

impl Generator {
    /// Draws 32 bits, so that a seed means the same on every platform.
    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.u32(..options.len() as u32) as usize].clone()
    }

    fn one_in(&mut self, odds: u32) -> bool {
        self.rng.u32(..odds) == 0
    }

    fn any_side(&mut self) -> Side {
        self.pick(&[Side::Plain, Side::Co])
    }

    fn scalar_type(&mut self) -> Type {
        use Type::*;
        self.pick(&[Bool, Bool, UInt, UInt, UInt, Int, Int, UReal, Real, EUReal])
    }

    fn fresh(&mut self, ty: Type) -> Var {
        self.next_id += 1;
        Var { id: self.next_id, ty }
    }

    fn declare(&mut self, ty: Type, role: Role) -> Var {
        let var = self.fresh(ty);
        self.scope.push((var, role));
        var
    }

    /// Restores the scope afterwards.
    fn scoped<T>(&mut self, generate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        let result = generate(self);
        self.scope = outer;
        result
    }

    fn variable(&mut self, is_suitable: impl Fn(Var, Role) -> bool) -> Option<Var> {
        let mut candidates = self.scope.clone();
        candidates.retain(|&(var, role)| is_suitable(var, role));
        (!candidates.is_empty()).then(|| self.pick(&candidates).0)
    }

    fn readable(&mut self, ty: Type) -> Option<Var> {
        self.variable(|var, role| var.ty.fits(ty) && !matches!(role, Role::Compared { .. }))
    }

    /// An input that the bound fixes by equations.
    fn input(&mut self, ty: Type) -> Input {
        let halves = |halves: &[i64]| halves.iter().map(|&it| Value::fraction(it, 2)).collect();
        let list = |elements: [i64; 2]| Value::List(elements.map(Value::integer).to_vec());
        let values: Vec<Value> = match ty {
            Type::Bool => vec![Value::Bool(false), Value::Bool(true)],
            Type::UInt => halves(&self.pick(&[[0, 2, 4], [0, 2, 6], [2, 4, 6]])),
            Type::Int => halves(&self.pick(&[[-2, 0, 2], [-4, -2, 4]])),
            Type::UReal => halves(&self.pick(&[[0, 1, 4], [1, 2, 3]])),
            Type::Real => halves(&self.pick(&[[-3, 0, 1], [-2, 2, 3]])),
            Type::EUReal => vec![Value::integer(0), Value::fraction(3, 2), Value::Infinity],
            Type::List => vec![list([0, 2]), list([1, 1]), list([3, 0])],
        };
        point_input(self.declare(ty, Role::ReadOnly), values)
    }

    /// An input that the bound covers entirely, with the thresholds and the open gaps around them.
    fn compared_input(&mut self, ty: Type) -> Input {
        let var = self.declare(ty, Role::Compared { writable: false });
        let cell = |sample: Value| {
            let relations = THRESHOLDS.map(Value::integer).map(|threshold| {
                let op = match sample.cmp(&threshold) {
                    std::cmp::Ordering::Less => Binary::Less,
                    std::cmp::Ordering::Equal => Binary::Equal,
                    std::cmp::Ordering::Greater => Binary::Greater,
                };
                Expr::Var(var).binary(op, Expr::constant(&threshold))
            });
            Cell { condition: Expr::all(relations), sample }
        };
        Input { var, cells: threshold_samples(ty).into_iter().map(cell).collect() }
    }
}

/// A value of `ty` on each threshold and in each gap.
fn threshold_samples(ty: Type) -> Vec<Value> {
    let samples = [-2, 0, 1, 2, 4].map(|halves| Value::fraction(halves, 2));
    samples.into_iter().filter(|sample| Expr::constant(sample).ty().fits(ty)).collect()
}

fn point_input(var: Var, values: Vec<Value>) -> Input {
    let equals = |expr: Expr, value: &Value| expr.binary(Binary::Equal, Expr::constant(value));
    let cell = |sample: Value| {
        let condition = match &sample {
            Value::List(elements) => {
                let length = Expr::Var(var).unary(Unary::Length);
                let element = |index| Expr::Var(var).binary(Binary::Select, Expr::natural(index));
                let elements = (0..).zip(elements).map(|(index, it)| equals(element(index), it));
                Expr::all(elements.chain([equals(length, &Value::integer(LIST_LENGTH.into()))]))
            }
            _ => equals(Expr::Var(var), &sample),
        };
        Cell { condition, sample }
    };
    Input { var, cells: values.into_iter().map(cell).collect() }
}
