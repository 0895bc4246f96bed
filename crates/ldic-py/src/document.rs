//! A document of any kind, and what can be read off it.

use std::sync::Arc;

use ldic_code::{Code, CodeDocument, Document as Content, LinearCode, Quantity, Recipe, Tradeoff};
use ldic_render::Text;
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::error::bad_input;

type PlainRecipe = (usize, usize, Vec<(usize, u16)>, Vec<(usize, u32, u16)>);

/// A problem, a code, a curve or bounds.
#[pyclass(frozen, module = "ldic._native")]
pub(crate) struct Document(pub(crate) Arc<Content>);

impl From<Content> for Document {
    fn from(content: Content) -> Self {
        Self(Arc::new(content))
    }
}

impl From<CodeDocument> for Document {
    fn from(code: CodeDocument) -> Self {
        Content::Code(code.into()).into()
    }
}

impl Document {
    pub(crate) fn code(&self) -> PyResult<&LinearCode> {
        let Content::Code(document) = &*self.0 else {
            return Err(bad_input("this is not a linear code"));
        };
        Ok(&document.code)
    }

    fn curve(&self) -> PyResult<&Tradeoff> {
        let Content::Tradeoff(curve) = &*self.0 else {
            return Err(bad_input("this is not a curve"));
        };
        Ok(curve)
    }
}

#[pymethods]
impl Document {
    fn kind(&self) -> &'static str {
        match *self.0 {
            Content::Code(_) => "code",
            Content::Table(_) => "table-code",
            Content::Tradeoff(_) => "tradeoff",
            Content::Bounds(_) => "bounds",
            Content::Problem(_) => "problem",
        }
    }

    fn problem(&self) -> Self {
        Content::Problem(self.0.problem().clone()).into()
    }

    /// The problem with these sizes.
    fn with_sizes(&self, sizes: Vec<String>) -> PyResult<Self> {
        let sized = self.0.problem().clone().with_spelt_sizes(sizes);
        Ok(Content::Problem(sized.map_err(bad_input)?).into())
    }

    /// The figures as JSON. They are few, where the whole document may take long to write.
    fn figures(&self) -> String {
        match &*self.0 {
            Content::Code(document) => {
                let CodeDocument { code, lower_bound, locality_bound, scheme, stopped, .. } =
                    &**document;
                let mut figures = code_figures(code);
                figures["field"] = json!(code.field().size());
                figures["lower_bound"] = json!(lower_bound);
                figures["locality_bound"] = json!(locality_bound);
                figures["linear_bound"] = json!(document.linear_bound);
figures["scheme"] = json!(scheme);
                figures["stopped"] = json!(stopped);
                figures
            }
            Content::Table(document) => code_figures(&document.code),
            Content::Tradeoff(curve) => json!({
                "measure": curve.measure, "exact": curve.exact, "stopped": curve.stopped,
                "upper": curve.upper_curve(), "lower": curve.lower,
                "upper_outline": curve.upper_curve().outline(), "lower_outline": curve.lower.outline(),
                "max_subpackets": curve.staircase.as_ref().map(|steps| steps.max_subpackets),
            }),
            Content::Bounds(bounds) => {
                json!({"field": bounds.field.size(), "stopped": bounds.stopped})
            }
            _ => json!({}),
        }
        .to_string()
    }

    /// What each refutation shows.
    fn refutations(&self) -> Vec<String> {
        let refutations = self.0.refutations().into_iter();
        refutations.map(|(proof, field)| ldic_render::refuted(proof, field)).collect()
    }

    /// The top line of the text.
    fn answer(&self) -> String {
        ldic_render::answer(&self.0)
    }

    /// What the command line prints, or for a problem its bar notation.
    fn text(&self, py: Python<'_>) -> String {
        py.detach(|| match &*self.0 {
            Content::Problem(problem) => problem.to_string(),
            content => Text::default().document(content),
        })
    }

    /// How a receiver computes each part that it wants: the message and the part, the multiples of
    /// symbols, and those of the parts that it knows. All positions are from zero.
    fn decoder(&self, py: Python<'_>, receiver: usize) -> PyResult<Vec<PlainRecipe>> {
        let code = self.code()?;
        let (receiver, _) = (code.problem().receivers().nth(receiver))
            .ok_or_else(|| bad_input("there is no such receiver"))?;
        let decoder = py.detach(|| code.decoder(receiver));
        let decoder = decoder.map_err(|_| bad_input("the code is not valid"))?;
        let plain = |recipe: Recipe| {
            let symbols = recipe.symbols.iter().map(|&(symbol, weight)| (symbol.index(), weight));
            let known = recipe.side_information.iter();
            let known = known.map(|term| (term.message.index(), term.part, term.coefficient));
            (recipe.message.index(), recipe.part, symbols.collect(), known.collect())
        };
        Ok(decoder.into_iter().map(plain).collect())
    }

    /// The code at each corner of a curve.
    fn corners(&self) -> PyResult<Vec<Self>> {
        Ok(self.curve()?.upper.iter().map(|corner| corner.code.clone().into()).collect())
    }

    /// A curve's lower and upper rate at a locality.
    fn rates_at(&self, locality: &str) -> PyResult<(String, String)> {
        let (curve, locality) = (self.curve()?, locality.parse().map_err(bad_input)?);
        let rates = curve.lower.at(&locality).zip(curve.upper_curve().at(&locality));
        let (lower, upper) = rates.ok_or_else(|| {
            bad_input(format_args!("the curve has no code at locality {locality}"))
        })?;
        Ok((lower.to_string(), upper.to_string()))
    }

    /// The code that the witness of a quantity stands for, not yet checked.
    fn witness_code(&self, name: &str) -> PyResult<Option<Self>> {
        let Content::Bounds(bounds) = &*self.0 else {
            return Err(bad_input("these are not bounds"));
        };
        Ok(bounds.code(quantity(name)?).transpose().map_err(bad_input)?.map(Self::from))
    }
}

fn code_figures(code: &impl Code) -> Value {
    json!({
        "subpackets": code.subpackets(), "length": code.length(), "rate": code.rate(),
        "locality": code.locality(), "average_locality": code.average_locality(),
        "localities": code.localities(),
    })
}

pub(crate) fn quantity(name: &str) -> PyResult<Quantity> {
    Quantity::ALL.iter().copied().find(|quantity| quantity.name() == name).ok_or_else(|| {
        let names: Vec<_> = Quantity::ALL.iter().map(|quantity| quantity.name()).collect();
        bad_input(format_args!("there is no quantity {name:?}: choose from {}", names.join(", ")))
    })
}
