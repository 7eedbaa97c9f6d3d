using System.Globalization;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Quotation;

namespace Ratebook.Quoting;

/// <summary>Shows in money what an estimate for a risk class means, before experience is recorded that would give it.</summary>
internal sealed class ClassPrices(PublishedTariffs tariffs, TimeProvider time)
{
    private const int MaxEstimates = 10;

    public async Task<PriceClassResponse> PriceAsync(PriceClassRequest request)
    {
        InputException.Unless(
            request.Estimates.Count <= MaxEstimates && request.Estimates.All(TariffChecks.IsPositive),
            $"Give at most {MaxEstimates} estimates, each above 0.",
            "estimates"
        );
        if (await tariffs.UsingSchemeAsync(request.SchemeId, time.Today()) is not { } inForce)
        {
            return new();
        }

        // In a product, this is the price of the class's own cover, bought alone.
        var product = inForce.Tariff;
        var place = Enumerable
            .Range(0, product.Covers.Length)
            .First(cover => inForce.SchemeOf(cover) == request.SchemeId);
        var rates = product.Covers[place].Rates;
        if (rates.Plan.Classes is not { } classes || ClassRisk.Of(rates, classes, request.Class) is not { } values)
        {
            throw new InputException(
                $"No risk can belong to the class {Wording.Quoted(request.Class)}. Choose one from the list.",
                "class"
            );
        }

        var response = new PriceClassResponse
        {
            Currency = product.Plan.Currency.Code,
            Cover = product.Covers[place].Label,
        };
        var premiums = new double[product.Covers.Length];
        foreach (var estimate in request.Estimates)
        {
            var price = rates.Plan.Price(
                new Risk(values, CoverTerm.OneYear, default, rates.Plan.Scale?.Entry),
                estimate
            );
            premiums[place] = price.RiskPremium;
            var total = product.Plan.Price(premiums, new PolicyTerms(CoverTerm.OneYear)).Total;
            response.Totals.Add(product.Plan.Currency.Round(total).ToString(CultureInfo.InvariantCulture));
            response.ClassFactors.Add(price.ClassFactor);
        }

        return response;
    }
}
