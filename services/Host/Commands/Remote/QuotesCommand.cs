using System.CommandLine;
using Ratebook.Core;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Rating.Documents;

namespace Ratebook.Host.Commands.Remote;

internal static class QuotesCommand
{
    public static Command Create() =>
        new("quotes", "Work with the saved quotes on a running server. A token or API key goes in RATEBOOK_TOKEN.")
        {
            Drift(),
            Erase(),
            Erasures(),
        };

    private static Command Drift()
    {
        var command = new Command("drift", "Set the mix of a tariff's saved quotes against the data fitted.");
        var tariff = command.Option<string>("--tariff", "Its name, unless only one is published.", "NAME");
        var against = command.Option<string>(
            "--against",
            "The version whose data is used: its id, or NAME@NUMBER. Default: the one in force.",
            "VERSION"
        );
        var from = command.Option<string>("--from", "Only the quotes saved on or after this day (UTC).", "DATE");
        var until = command.Option<string>("--until", "Only those saved on or before this day.", "DATE");
        var accepted = command.Option<bool>("--accepted", "Only the quotes that were accepted.");
        var latest = command.Option<int?>("--latest", "How many of the latest to use. Default 10,000.", "N");
        return command.OnServer(
            async (server, given) =>
            {
                var version = given.GetValue(against) is { } reference ? await server.FindAsync(reference) : null;
                var request = new GetQuoteDriftRequest
                {
                    Tariff = given.GetValue(tariff) ?? "",
                    TariffId = version?.TariffId ?? "",
                    SavedFrom = given.GetValue(from) ?? "",
                    SavedUntil = given.GetValue(until) ?? "",
                    Status = given.GetValue(accepted) ? QuoteStatus.Accepted : QuoteStatus.Unspecified,
                    MaxQuotes = given.GetValue(latest) ?? 0,
                };
                var response = await server.Quoting.GetQuoteDriftAsync(request);
                Output.Warn(response.Warnings);
                return new RemoteResult(response, Figures.Mix(response.Mix) with { Title = TitleOf(response) });
            }
        );
    }

    private static string TitleOf(GetQuoteDriftResponse drift)
    {
        var quotes = $"{(drift.HasMore ? "the latest " : "")}{Wording.Count(drift.Quotes, "quote")}";
        var days = drift.Quotes > 0 ? $", saved from {drift.FirstDay} to {drift.LastDay}" : "";
        return $"Drift from the data of {drift.Tariff}@{drift.TariffVersion}: {quotes}{days}";
    }

    private static Command Erase()
    {
        var command = new Command("erase", "Erase saved quotes for good. Choose them in one of three ways.");
        var id = command.Option<string>("--id", "One quote, by the id in its page's address.", "ID");
        var reference = command.Option<string>("--reference", "All with this whole reference.", "TEXT");
        var days = command.Option<int?>("--older-than", "All saved more than this many days ago.", "DAYS");
        var dryRun = command.Option<bool>("--dry-run", "Only count them.");
        return command.OnServer(
            async (server, given) =>
            {
                var request = new EraseQuotesRequest
                {
                    QuoteId = given.GetValue(id) ?? "",
                    Reference = given.GetValue(reference) ?? "",
                    DryRun = given.GetValue(dryRun),
                };
                if (given.GetValue(days) is { } age)
                {
                    request.OlderThanDays = age;
                }

                var response = await server.Quoting.EraseQuotesAsync(request);
                string[] row = [request.DryRun ? "Would be erased" : "Erased", $"{response.Count}"];
                return new RemoteResult(response, new Figure("Saved quotes", ["", "Count"], [row], TextColumns: 1));
            }
        );
    }

    private static Command Erasures()
    {
        var command = new Command("erasures", "Show who erased quotes: the latest 500 entries.");
        return command.OnServer(
            async (server, _) =>
            {
                var log = await server.Quoting.ListQuoteErasuresAsync(new() { PageSize = TariffServer.MaxPageSize });
                return RemoteResult.Erasures(log, log.Erasures);
            }
        );
    }
}
