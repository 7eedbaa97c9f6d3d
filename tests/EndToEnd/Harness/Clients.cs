using Grpc.Core;
using Grpc.Net.Client;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.ServiceDefaults.Calls;

namespace Ratebook.EndToEnd.Harness;

/// <summary>A client of each service, and the usual steps of a user.</summary>
public sealed class Clients(CallInvoker invoker) : Web.Kit.ServiceClients
{
    public Clients(GrpcChannel channel, string? credential)
        : this(new ServiceInvoker(_ => channel, () => credential)) { }

    public override CallInvoker Invoker => invoker;

    public async Task<string> UploadAsync(string policies, string? claims = null)
    {
        using var call = Portfolios.UploadPortfolio();
        await SendFileAsync(policies, part => call.RequestStream.WriteAsync(new() { Name = "test", Policies = part }));
        if (claims is not null)
        {
            await SendFileAsync(claims, part => call.RequestStream.WriteAsync(new() { Claims = part }));
        }

        await call.RequestStream.CompleteAsync();
        return (await call).Portfolio.Id;
    }

    public async Task<Job> EndOfAsync(string jobId)
    {
        var job = new Job();
        async Task<bool> HasEndedAsync()
        {
            var response = await Eventually.AnsweredAsync(async () =>
                await Tariffs.GetJobAsync(new() { JobId = jobId })
            );
            job = response.Job;
            return job.State is not (JobState.Queued or JobState.Running);
        }

        await Eventually.TrueAsync(HasEndedAsync, () => $"The job did not end: {job}");
        return job;
    }

    /// <summary>Fits a spec, and returns the id of its draft.</summary>
    public async Task<string> FitAsync(string portfolioId, string specYaml)
    {
        var request = new StartFitRequest
        {
            PortfolioId = portfolioId,
            SpecYaml = specYaml,
            SaveDraft = true,
        };
        var started = await Tariffs.StartFitAsync(request);
        var job = await EndOfAsync(started.Job.JobId);
        Assert.True(job.State == JobState.Succeeded, job.Error);
        return job.TariffId;
    }

    /// <summary>Imports the text of a tariff file, and returns the id of its draft.</summary>
    public async Task<string> ImportAsync(string json)
    {
        using var call = Tariffs.ImportTariff();
        var file = new FilePart { Name = "tariff.json", Content = Google.Protobuf.ByteString.CopyFromUtf8(json) };
        await call.RequestStream.WriteAsync(new() { File = file });
        await call.RequestStream.CompleteAsync();
        return (await call).Version.TariffId;
    }

    public async Task AdjustAsync(string tariffId, Protos.Rates.V1.Adjustment change)
    {
        var draft = await Tariffs.GetTariffAsync(new() { TariffId = tariffId });
        await Tariffs.AdjustTariffAsync(
            new()
            {
                TariffId = tariffId,
                Revision = draft.Version.Revision,
                Adjustment = new(change) { Reason = "Because" },
            }
        );
    }

    public async Task ApproveAsync(string tariffId)
    {
        var draft = await Tariffs.GetTariffAsync(new() { TariffId = tariffId });
        await Tariffs.ApproveTariffAsync(
            new()
            {
                TariffId = tariffId,
                Revision = draft.Version.Revision,
                AcknowledgedWarnings = { draft.Warnings.Select(warning => warning.Code) },
            }
        );
    }

    /// <summary>Approves a draft and publishes it.</summary>
    public async Task PublishAsync(string tariffId, string effectiveDate = "")
    {
        await ApproveAsync(tariffId);
        await Tariffs.PublishTariffAsync(new() { TariffId = tariffId, EffectiveDate = effectiveDate });
    }

    private static async Task SendFileAsync(string path, Func<FilePart, Task> send)
    {
        var name = Path.GetFileName(path);
        await using var file = File.OpenRead(path);
        await FileTransfer.SendAsync(
            file,
            (content, _) => send(new() { Name = name, Content = content }),
            CancellationToken.None
        );
    }
}
