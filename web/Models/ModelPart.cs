namespace Ratebook.Web.Models;

/// <summary>The parts of a model that a term can be in. A term is a factor, or an interaction such as "A:B".</summary>
public enum ModelPart
{
    Frequency,
    Zero,
    Severity,
    Extreme,
    Classes,
}
