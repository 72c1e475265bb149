//! Weighted least squares for a few terms.

/// A measurement and its standard error, with the values of the model's terms there.
pub struct Observation<const TERMS: usize> {
    pub terms: [f64; TERMS],
    pub value: f64,
    pub error: f64,
}

/// What a fit says of the coefficient of its last term.
pub struct Fit {
    pub coefficient: f64,
    pub standard_error: f64,
    pub chi_squared: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Takes from `vector` its part along `direction`, and returns the factor.
fn remove_along(vector: &mut [f64], direction: &[f64]) -> f64 {
    let factor = dot(vector, direction) / dot(direction, direction);
    vector.iter_mut().zip(direction).for_each(|(value, along)| *value -= factor * along);
    factor
}

/// Fits by Gram–Schmidt, which copes with terms as alike as 1/n and 1/n^0.9.
pub fn fit<const TERMS: usize>(observations: &[Observation<TERMS>]) -> Fit {
    let mut residuals: Vec<f64> = observations.iter().map(|seen| seen.value / seen.error).collect();
    let mut done = Vec::<Vec<f64>>::new();
    let mut coefficient = 0.0;
    let mut length = 0.0;
    for term in 0..TERMS {
        let mut column: Vec<f64> = observations.iter().map(|seen| seen.terms[term] / seen.error).collect();
        done.iter().for_each(|earlier| _ = remove_along(&mut column, earlier));
        coefficient = remove_along(&mut residuals, &column);
        length = dot(&column, &column).sqrt();
        done.push(column);
    }
    Fit { coefficient, standard_error: 1.0 / length, chi_squared: dot(&residuals, &residuals) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_through_three_points_has_the_textbook_slope_and_error() {
        let points = [(0.0, 1.0), (1.0, 2.0), (2.0, 5.0)].map(|(x, value)| Observation {
            terms: [1.0, x],
            value,
            error: 0.5,
        });
        let line = fit(&points);
        assert!((line.coefficient - 2.0).abs() < 1e-12);
        assert!((line.standard_error - 0.125f64.sqrt()).abs() < 1e-12);
        assert!((line.chi_squared - 8.0 / 3.0).abs() < 1e-12);
    }
}
