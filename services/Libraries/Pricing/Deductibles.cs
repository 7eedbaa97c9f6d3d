using System.Collections.Immutable;

namespace Ratebook.Pricing;

/// <summary>The deductibles of a cover.</summary>
/// <param name="Place">The variable that is the choice among them.</param>
/// <param name="LowerOnSale">For each of its levels, the levels of the lower amounts that are on sale.</param>
internal sealed record Deductibles(int Place, ImmutableArray<ImmutableArray<int>> LowerOnSale);
