//! A table as a list of dicts.

use packbench_output::{Table, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

pub type Rows<'py> = Vec<Bound<'py, PyDict>>;

/// A cell as pandas would read it from the file, except that a fraction stays a number.
fn cell(py: Python<'_>, value: &Value) -> PyResult<Py<PyAny>> {
    let text = value.to_string();
    match value {
        Value::Missing => Ok(py.None()),
        Value::Text(_) => text.into_py_any(py),
        Value::Flag(flag) => flag.into_py_any(py),
        Value::Exact(_) | Value::Rounded(..) | Value::Limit(_) => {
            match (text.parse::<u128>(), text.parse::<f64>()) {
                (Ok(whole), _) => whole.into_py_any(py),
                (_, Ok(float)) => float.into_py_any(py),
                _ => Ok(py.import("fractions")?.call_method1("Fraction", (text,))?.unbind()),
            }
        }
    }
}

pub fn rows<'py>(py: Python<'py>, table: &Table) -> PyResult<Rows<'py>> {
    // All rows share their keys.
    let columns: Vec<_> = table.columns.iter().map(|column| PyString::new(py, column)).collect();
    let mut rows = Vec::new();
    for values in &table.rows {
        let row = PyDict::new(py);
        for (column, value) in columns.iter().zip(values) {
            row.set_item(column, cell(py, value)?)?;
        }
        rows.push(row);
    }
    Ok(rows)
}
