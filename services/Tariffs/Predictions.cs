using Ratebook.Core;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;
using Ratebook.ServiceDefaults;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs;

/// <summary>Predicts claims by any stored tariff. One of counts alone cannot be published, so Quoting never has it.</summary>
internal sealed class Predictions(VersionStore versions, FitQueue queue, TimeProvider clock)
{
    private const int MaxRisks = 100_000;

    public async Task<PredictClaimsResponse> PredictAsync(PredictClaimsRequest request, CancellationToken cancel)
    {
        InputException.Unless(
            request.Risks.Count is > 0 and <= MaxRisks,
            $"Give from 1 to {Wording.Number(MaxRisks)} risks.",
            "risks"
        );
        var content = await versions.ContentAsync(request.TariffId);
        var tariff = new CheckedProduct(content.Tariff);
        tariff.RequireFrequency();
        return await queue.RunAsync(
            () => new PredictClaimsResponse { Predictions = { request.Risks.Select(risk => Predict(tariff, risk)) } },
            cancel
        );
    }

    private ClaimPrediction Predict(CheckedProduct tariff, QuoteInput input)
    {
        try
        {
            var start = Days.ParseOrToday(input.StartDate, "start_date", clock);
            var request = new QuoteRequest(tariff, input, start, appliesRules: false);
            var prediction = new ClaimPrediction { ExpectedClaims = 0, ExpectedClaimsByFactors = 0 };
            foreach (var cover in request.Covers)
            {
                var claims = cover.Plan.Forecast(cover.Risk, cover.Plan.FittedClassFactor(cover.Risk.Values.Span));
                prediction.ExpectedClaims += claims.Expected;
                prediction.ExpectedClaimsByFactors += claims.ByFactors;
            }

            request.AddWarnings(prediction.Warnings);
            return prediction;
        }
        catch (InputException refusal)
        {
            return new ClaimPrediction { Error = refusal.Message };
        }
    }
}
