namespace Ratebook.Web.Tariffs;

/// <summary>The data that a version is monitored or reviewed on. Both tabs keep it under the same keys.</summary>
public sealed class LaterData
{
    [InLink("later")]
    public string PortfolioId { get; set; } = "";

    [InLink("until")]
    public DateOnly? Until { get; set; }

    /// <summary>For monitoring, a column besides the tariff's factors.</summary>
    [InLink("also")]
    public string AlsoBy { get; set; } = "";

    /// <summary>For a review, the date priced.</summary>
    [InLink("to")]
    public DateOnly? To { get; set; }
}
