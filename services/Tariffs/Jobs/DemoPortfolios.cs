using Google.Protobuf;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Calls;

namespace Ratebook.Tariffs.Jobs;

/// <summary>Simulates the demo's portfolios, and uploads them as a user would.</summary>
internal sealed class DemoPortfolios(FitQueue queue, PortfoliosService.PortfoliosServiceClient portfolios)
{
    /// <summary>Returns the new portfolio's id.</summary>
    /// <param name="name">What people see.</param>
    /// <param name="spec">Has the names of the files, and the roles of their columns.</param>
    /// <param name="simulate">Writes the policies and the claims.</param>
    /// <param name="cancel">Stops the work.</param>
    public async Task<string> CreateAsync(
        string name,
        Spec spec,
        Action<Stream, Stream> simulate,
        CancellationToken cancel
    )
    {
        await using var policies = FileTransfer.TemporaryFile();
        await using var claims = FileTransfer.TemporaryFile();
        await queue.RunAsync(() => simulate(policies, claims), cancel);
        policies.Position = 0;
        claims.Position = 0;
        var portfolioId = await UploadAsync(name, spec, policies, claims, cancel);

        var columns = new ConfirmColumnsRequest
        {
            PortfolioId = portfolioId,
            Policies = spec.Policies,
            Claims = spec.Claims,
        };
        await portfolios.ConfirmColumnsAsync(columns, cancellationToken: cancel);
        return portfolioId;
    }

    private async Task<string> UploadAsync(
        string name,
        Spec spec,
        Stream policies,
        Stream claims,
        CancellationToken cancel
    )
    {
        using var call = portfolios.UploadPortfolio(cancellationToken: cancel);
        var parts = call.RequestStream;
        await FileTransfer.SendAsync(policies, (bytes, _) => parts.WriteAsync(PoliciesPart(bytes), cancel), cancel);
        await FileTransfer.SendAsync(claims, (bytes, _) => parts.WriteAsync(ClaimsPart(bytes), cancel), cancel);
        await parts.CompleteAsync();
        var response = await call;
        return response.Portfolio.Id;

        UploadPortfolioRequest PoliciesPart(ByteString bytes) =>
            new()
            {
                Name = name,
                Policies = new FilePart { Name = spec.Policies.File, Content = bytes },
            };

        UploadPortfolioRequest ClaimsPart(ByteString bytes) =>
            new()
            {
                Claims = new FilePart { Name = spec.Claims.File, Content = bytes },
            };
    }
}
