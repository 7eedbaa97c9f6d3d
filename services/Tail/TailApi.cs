using System.Numerics.Tensors;
using Google.Protobuf.Collections;
using Grpc.Core;
using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tail.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Extremes;
using Ratebook.ServiceDefaults;

namespace Ratebook.Tail;

internal sealed class TailApi(PortfolioSource portfolios, FitQueue queue) : TailService.TailServiceBase
{
    public override Task<FitTailResponse> FitTail(FitTailRequest request, ServerCallContext context) =>
        queue.RunAsync(() => Fit(request, context.CancellationToken), context.CancellationToken);

    public override Task<ScanThresholdsResponse> ScanThresholds(
        ScanThresholdsRequest request,
        ServerCallContext context
    ) => queue.RunAsync(() => Scan(request, context.CancellationToken), context.CancellationToken);

    private FitTailResponse Fit(FitTailRequest request, CancellationToken cancel)
    {
        var data = Portfolio(request.Amounts, request.PortfolioId, request.Spec);
        InputException.Unless(
            data is null || !request.HasExposure,
            "A portfolio has its own exposure. Give one only with inline amounts.",
            "exposure"
        );
        var claims = data?.Amounts.OneByOne();
        var amounts = claims?.Amounts ?? [.. request.Amounts];
        var settings = request.Tail ?? (data?.Spec ?? request.Spec)?.Tail ?? new();
        var exposure = request.HasExposure ? request.Exposure : ExposureOf(data?.Book);
        var policyCount = data?.Book.Count ?? 0;
        var model = TailFitting.Fit(
            amounts,
            settings,
            exposure,
            claims?.Rows,
            policyCount,
            request.Diagnostics,
            cancel
        );
        return new FitTailResponse { Model = model.WithLayers(request.Layers) };
    }

    private ScanThresholdsResponse Scan(ScanThresholdsRequest request, CancellationToken cancel)
    {
        var data = Portfolio(request.Amounts, request.PortfolioId, request.Spec);
        var amounts = data?.Amounts.OneByOne().Amounts ?? [.. request.Amounts];
        var settings = request.Tail ?? (data?.Spec ?? request.Spec)?.Tail ?? new();
        return ThresholdScanning.Scan(amounts, settings, cancel);
    }

    /// <summary>Null if the claims are inline.</summary>
    private Dataset? Portfolio(RepeatedField<double> amounts, string portfolioId, Spec? spec)
    {
        InputException.Unless(
            (amounts.Count > 0) != (portfolioId.Length > 0),
            "Give the claims in one way: as amounts, or as a portfolio_id with a spec.",
            "amounts"
        );
        return amounts.Count > 0 ? null : portfolios.Dataset(portfolioId, spec);
    }

    // Under a trend of frequency this is not the book's total as recorded.
    private static double? ExposureOf(Book? book) => book is null ? null : TensorPrimitives.Sum<double>(book.Exposure);
}
