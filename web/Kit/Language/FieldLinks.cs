namespace Ratebook.Web.Kit.Language;

/// <summary>Where the fields of a spec are, for the messages on a page.</summary>
/// <param name="PortfolioId">The portfolio whose page has the column roles; empty if there is none.</param>
/// <param name="ModelLink">The address of the model with a given field and cover; null if there is no model.</param>
public sealed record FieldLinks(string PortfolioId, Func<string, string?, string>? ModelLink)
{
    public string? To(SpecKey key, string? cover)
    {
        if (!key.IsRole)
        {
            return ModelLink?.Invoke(key.Field, key.Cover ?? cover);
        }

        return PortfolioId == "" ? null : Address.Of($"portfolios/{PortfolioId}", ("field", key.Field));
    }
}
