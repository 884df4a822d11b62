//! Vector and matrix functions, in basic operations. Every sum runs from its first term to its last.

use std::collections::HashMap;

use naga::BinaryOperator::{self, Less};
use naga::{Scalar, TypeInner, VectorSize};

use super::Rewritten;
use super::float::Operand;
use super::function::{New, Old, Rewriter};
use crate::shader::builder::Value;

/// The determinants of a matrix's square parts so far, by the sets of columns and rows that they keep.
type Minors = HashMap<(u32, u32), Operand>;

fn vector_size(count: usize) -> VectorSize {
    match count {
        2 => VectorSize::Bi,
        3 => VectorSize::Tri,
        _ => VectorSize::Quad,
    }
}

impl Rewriter<'_> {
    pub fn components(&mut self, a: Operand) -> Vec<Operand> {
        let Some(size) = a.size else { return vec![a] };
        (0..size as u32).map(|index| Operand { value: self.out.part(a.value, index), size: None }).collect()
    }

    pub fn vector(&mut self, scalar: Scalar, components: Vec<Value>) -> Operand {
        let size = vector_size(components.len());
        let ty = self.out.ty(scalar.to_inner_vector(size));
        Operand { value: self.out.compose(ty, components), size: Some(size) }
    }

    fn floats(&mut self, components: &[Operand]) -> Operand {
        self.vector(Scalar::F32, components.iter().map(|component| component.value).collect())
    }

    fn sum(&mut self, terms: &[Operand]) -> Operand {
        terms[1..].iter().fold(terms[0], |sum, &term| self.add(sum, term))
    }

    pub fn dot(&mut self, a: Operand, b: Operand) -> Operand {
        let products = self.multiply(a, b);
        let terms = self.components(products);
        self.sum(&terms)
    }

    pub fn length(&mut self, a: Operand) -> Rewritten<Operand> {
        if a.size.is_none() {
            return Ok(self.abs(a));
        }
        let square = self.dot(a, a);
        self.library("exact_sqrt", &[square])
    }

    pub fn normalize(&mut self, a: Operand) -> Rewritten<Operand> {
        let square = self.dot(a, a);
        let scale = self.library("exact_inverse_sqrt", &[square])?;
        Ok(self.multiply(a, scale))
    }

    pub fn mix(&mut self, a: Operand, b: Operand, share: Operand) -> Operand {
        let one = self.number(1.0);
        let rest = self.subtract(one, share);
        let (of_a, of_b) = (self.multiply(a, rest), self.multiply(b, share));
        self.add(of_a, of_b)
    }

    pub fn cross(&mut self, a: Operand, b: Operand) -> Operand {
        let (a, b) = (self.components(a), self.components(b));
        let components = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| {
            let (ahead, behind) = (self.multiply(a[i], b[j]), self.multiply(a[j], b[i]));
            self.subtract(ahead, behind)
        });
        self.floats(&components)
    }

    pub fn face_forward(&mut self, normal: Operand, incident: Operand, reference: Operand) -> Operand {
        let (alignment, zero) = (self.dot(reference, incident), self.number(0.0));
        let (faces, flipped) = (self.compare(Less, alignment, zero), self.subtract(zero, normal));
        self.select(faces, normal, flipped)
    }

    pub fn reflect(&mut self, incident: Operand, normal: Operand) -> Operand {
        let cosine = self.dot(normal, incident);
        let twice = self.add(cosine, cosine);
        let along_normal = self.multiply(normal, twice);
        self.subtract(incident, along_normal)
    }

    pub fn refract(&mut self, incident: Operand, normal: Operand, ratio: Operand) -> Rewritten<Operand> {
        let (zero, one, cosine) = (self.number(0.0), self.number(1.0), self.dot(normal, incident));
        let (cosine_squared, ratio_squared) = (self.multiply(cosine, cosine), self.multiply(ratio, ratio));
        let sine_squared = self.subtract(one, cosine_squared);
        let new_sine_squared = self.multiply(ratio_squared, sine_squared);
        let new_cosine_squared = self.subtract(one, new_sine_squared);
        let new_cosine = self.library("exact_sqrt", &[new_cosine_squared])?;
        let scaled_cosine = self.multiply(ratio, cosine);
        let bend = self.add(scaled_cosine, new_cosine);
        let (onward, along_normal) = (self.multiply(incident, ratio), self.multiply(normal, bend));
        let refracted = self.subtract(onward, along_normal);
        let is_reflected = self.compare(Less, new_cosine_squared, zero);
        Ok(self.select(is_reflected, zero, refracted))
    }

    /// The columns of a matrix, or nothing for any other type.
    pub fn columns(&mut self, old: Old) -> Option<Vec<Operand>> {
        let TypeInner::Matrix { columns, rows, .. } = *self.type_of(old) else { return None };
        let (matrix, size) = (self.new_of(old), Some(rows));
        let column = |index| match matrix.operand {
            Some(operand) => Operand { value: self.out.part(operand, index), size },
            None => {
                let column = self.out.part(matrix.value, index);
                self.flush(column, size)
            }
        };
        Some((0..columns as u32).map(column).collect())
    }

    /// Both forms of a matrix that is a result.
    pub fn matrix(&mut self, columns: &[Operand]) -> New {
        let rows = columns[0].size.unwrap_or(VectorSize::Quad);
        let ty =
            self.out.ty(TypeInner::Matrix { columns: vector_size(columns.len()), rows, scalar: Scalar::F32 });
        let values = columns.iter().map(|&column| self.result(column).value).collect();
        let operands = columns.iter().map(|column| column.value).collect();
        New { value: self.out.compose(ty, values), operand: Some(self.out.compose(ty, operands)) }
    }

    /// `left op right`, if either is a matrix.
    pub fn matrix_operation(&mut self, op: BinaryOperator, left: Old, right: Old) -> Option<New> {
        let columns: Vec<Operand> = match (self.columns(left), self.columns(right)) {
            (None, None) => return None,
            (Some(a), Some(b)) => {
                let column = |(index, &of_b)| match op {
                    BinaryOperator::Add => self.add(a[index], of_b),
                    BinaryOperator::Subtract => self.subtract(a[index], of_b),
                    _ => self.transform(&a, of_b),
                };
                b.iter().enumerate().map(column).collect()
            }
            (Some(matrix), None) => match self.operand(right) {
                scalar @ Operand { size: None, .. } => self.scale(&matrix, scalar),
                vector => {
                    let product = self.transform(&matrix, vector);
                    return Some(self.result(product));
                }
            },
            (None, Some(matrix)) => match self.operand(left) {
                scalar @ Operand { size: None, .. } => self.scale(&matrix, scalar),
                vector => {
                    let dots: Vec<Operand> = matrix.iter().map(|&column| self.dot(vector, column)).collect();
                    let product = self.floats(&dots);
                    return Some(self.result(product));
                }
            },
        };
        Some(self.matrix(&columns))
    }

    fn scale(&mut self, columns: &[Operand], factor: Operand) -> Vec<Operand> {
        columns.iter().map(|&column| self.multiply(column, factor)).collect()
    }

    fn transform(&mut self, columns: &[Operand], vector: Operand) -> Operand {
        let factors = self.components(vector);
        let terms: Vec<Operand> = columns.iter().zip(factors).map(|(&a, b)| self.multiply(a, b)).collect();
        self.sum(&terms)
    }

    pub fn outer(&mut self, column: Operand, row: Operand) -> New {
        let factors = self.components(row);
        let columns: Vec<Operand> = factors.into_iter().map(|factor| self.multiply(column, factor)).collect();
        self.matrix(&columns)
    }

    pub fn determinant(&mut self, columns: &[Operand]) -> Operand {
        let elements: Vec<Vec<Operand>> = columns.iter().map(|&column| self.components(column)).collect();
        let all = (1 << columns.len()) - 1;
        self.minor(&elements, (all, all), &mut Minors::new())
    }

    /// The adjugate, times the reciprocal of the determinant.
    pub fn inverse(&mut self, columns: &[Operand]) -> Rewritten<New> {
        let elements: Vec<Vec<Operand>> = columns.iter().map(|&column| self.components(column)).collect();
        let (all, minors) = ((1 << columns.len()) - 1, &mut Minors::new());
        let (determinant, one, zero) =
            (self.minor(&elements, (all, all), minors), self.number(1.0), self.number(0.0));
        let scale = self.library("exact_divide", &[one, determinant])?;
        let signed_scales = [scale, self.subtract(zero, scale)];
        let mut inverse = Vec::new();
        for column in 0..columns.len() {
            let element = |row: usize| {
                let minor = self.minor(&elements, (all ^ (1 << row), all ^ (1 << column)), minors);
                self.multiply(minor, signed_scales[(row + column) % 2])
            };
            let components: Vec<Operand> = (0..columns.len()).map(element).collect();
            inverse.push(self.floats(&components));
        }
        Ok(self.matrix(&inverse))
    }

    /// Expands along the first of the columns. `kept` has a bit for each column and each row.
    fn minor(&mut self, elements: &[Vec<Operand>], kept: (u32, u32), known: &mut Minors) -> Operand {
        let (columns, rows) = kept;
        let (first, others) = (&elements[columns.trailing_zeros() as usize], columns & (columns - 1));
        if others == 0 {
            return first[rows.trailing_zeros() as usize];
        }
        if let Some(&minor) = known.get(&kept) {
            return minor;
        }
        let term = |row: usize| {
            let rest = self.minor(elements, (others, rows ^ (1 << row)), known);
            self.multiply(first[row], rest)
        };
        let terms: Vec<Operand> = (0..first.len()).filter(|row| rows & (1 << row) != 0).map(term).collect();
        let minor = terms.iter().enumerate().skip(1).fold(terms[0], |sum, (index, &term)| {
            if index % 2 == 0 { self.add(sum, term) } else { self.subtract(sum, term) }
        });
        *known.entry(kept).or_insert(minor)
    }
}
