using System.Buffers.Binary;
using System.Globalization;
using Google.Protobuf;
using Ratebook.EndToEnd.Browser;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;

namespace Ratebook.Benchmarks;

/// <summary>One embedded server with the French tariff published. The load generator shares its cores, on loopback.</summary>
internal static class Serving
{
    public static readonly PriceRequest Risk = new()
    {
        Input = new()
        {
            Risk =
            {
                { "Area", "C" },
                { "VehPower", "6" },
                { "VehAge", "5" },
                { "DrivAge", "45" },
                { "BonusMalus", "50" },
                { "VehBrand", "B1" },
                { "VehGas", "Regular" },
                { "Density", "250" },
                { "Region", "R24" },
            },
        },
    };

    public static async Task RunAsync(French french)
    {
        await using var server = await Server.StartAsync();
        var api = server.Api;
        var portfolio = await api.UploadAsync(french.Policies, french.Claims);
        await api.PublishAsync(
            await api.FitAsync(portfolio, French.TwoStage + "\ncredibility: {classes: [Region, VehBrand]}")
        );
        Assert.NotEqual(1, (await api.Quoting.PriceAsync(Risk)).Quote.ClassFactor);
        await RefitAsync(server, portfolio);

        // Listing the products is the emptiest call that the server has: no input, and one name from memory.
        string[] flatOut = ["-c", "4", "-m", "32"],
            paced = ["-c", "4", "-m", "32", "--rps", "1250"];
        await LoadAsync(server, french.Folder, "Price", Risk, flatOut, seconds: 10);
        await LoadAsync(server, french.Folder, "ListProducts", new ListProductsRequest(), flatOut);
        var (empty, quotes) = (
            await LoadAsync(server, french.Folder, "ListProducts", new ListProductsRequest(), flatOut),
            await LoadAsync(server, french.Folder, "Price", Risk, flatOut)
        );
        Measure.Report(
            "Quotes with a class factor, flat out",
            $"{quotes.Rate:N0}/s, {quotes.Rate / empty.Rate:P0} of an empty call's {empty.Rate:N0}/s"
        );
        var idle = await LoadAsync(server, french.Folder, "Price", Risk, paced);
        Measure.Report("The same at 5,000 a second", $"p99 {idle.P99:F1} ms at {idle.Rate:N0}/s");

        var longFit = French
            .Frequency("zinb")
            .Replace("{family: zinb,", "{family: zinb, zero_factors: auto,", StringComparison.Ordinal);
        var job = (await api.Tariffs.StartFitAsync(new() { PortfolioId = portfolio, SpecYaml = longFit })).Job.JobId;
        var busy = await LoadAsync(server, french.Folder, "Price", Risk, paced);
        Assert.Equal(
            Protos.Tariffs.V1.JobState.Cancelled,
            (await api.Tariffs.CancelJobAsync(new() { JobId = job })).Job.State
        );
        Measure.Report("The same while a fit runs", $"p99 {busy.P99:F1} ms at {busy.Rate:N0}/s");

        var start = await Measure.MedianAsync(async () =>
        {
            await server.StopAsync();
            return await Measure.SecondsAsync(server.StartAsync);
        });
        Measure.Report("`serve` on existing data, until ready", $"{start:F2} s");
    }

    private static async Task RefitAsync(Server server, string portfolio)
    {
        var job = (
            await server.Api.Tariffs.StartFitAsync(new() { PortfolioId = portfolio, SpecYaml = French.TwoStage })
        )
            .Job
            .JobId;
        await using var chromium = await Chromium.LaunchAsync();
        var page = await chromium.Browser.NewPageAsync();
        await page.GotoAsync($"{server.Url}/models?job={job}");
        var seconds = await Measure.MedianAsync(
            async () => (await RefitTiming.ClickToChartAsync(page)).TotalSeconds,
            warmUps: 2
        );
        Measure.Report("A two-stage refit in the browser, click to chart", $"{seconds:F2} s");
    }

    public static async Task<(double Rate, double P99)> LoadAsync(
        Server server,
        Scratch folder,
        string method,
        IMessage request,
        string[] shape,
        int seconds = 5
    )
    {
        byte[] frame = [0, 0, 0, 0, 0, .. request.ToByteArray()];
        BinaryPrimitives.WriteInt32BigEndian(frame.AsSpan(1), frame.Length - 5);
        await File.WriteAllBytesAsync(folder["request"], frame);
        File.Delete(folder["requests.log"]);
        var report = (
            await Cli.RunAsync(
                Cli.Command(
                    Needs.Program("h2load"),
                    [
                        .. shape,
                        "-D",
                        $"{seconds}",
                        "-d",
                        folder["request"],
                        "-H",
                        "content-type: application/grpc",
                        "-H",
                        "te: trailers",
                        "--log-file",
                        folder["requests.log"],
                        $"{server.GrpcUrl}/{QuotingService.Descriptor.FullName}/{method}",
                    ]
                )
            )
        ).Success();
        var milliseconds = File.ReadLines(folder["requests.log"])
            .Select(line => double.Parse(line.Split('\t')[2], CultureInfo.InvariantCulture) / 1000)
            .Order()
            .ToList();

        // A gRPC error is an HTTP success without a body, so the bodies' size shows that the calls were answered.
        var bytes = double.Parse(
            System.Text.RegularExpressions.Regex.Match(report, @"\((\d+)\) data").Groups[1].Value,
            CultureInfo.InvariantCulture
        );
        Assert.True(bytes / milliseconds.Count > (method == "Price" ? 400 : 10), report);
        return ((double)milliseconds.Count / seconds, milliseconds[(int)(0.99 * milliseconds.Count)]);
    }
}
