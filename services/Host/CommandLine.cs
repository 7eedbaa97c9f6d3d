using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Data.Common;
using Grpc.Core;
using Ratebook.Core;
using Ratebook.Host.Commands.Experience;
using Ratebook.Host.Commands.Files;
using Ratebook.Host.Commands.Fitting;
using Ratebook.Host.Commands.Operations;
using Ratebook.Host.Commands.Remote;
using Ratebook.Host.Commands.Review;
using Ratebook.Host.Commands.Tariffs;
using Ratebook.Host.Terminal;
using Ratebook.ServiceDefaults.Calls;

namespace Ratebook.Host;

/// <summary>
/// The `ratebook` command. Each subcommand is a class whose fields add its arguments and options, in the order that
/// its help lists them.
/// </summary>
internal static class CommandLine
{
    private const int MaxParseErrorsShown = 3;

    public static async Task<int> RunAsync(string[] args, TimeProvider clock)
    {
        var root = CreateRoot(clock);
        try
        {
            // An argument that starts with @ is plain text, and not the name of a file of more arguments.
            var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
            var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, parsing);
            if (parsed.Errors.Count > 0 && parsed.Action is ParseErrorAction)
            {
                throw UsageError(parsed);
            }

            // Ctrl+C ends a batch command at once. The server handles its own signals.
            var invocation = new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await parsed.InvokeAsync(invocation);
        }
        catch (Exception error)
        {
            var refusal = error as InputException ?? (error as RpcException)?.ToRefusal();
            Output.Error(refusal?.Message ?? Describe(error));
            return refusal is null ? ExitStatus.Failed : ExitStatus.Refused;
        }
    }

    private static RootCommand CreateRoot(TimeProvider clock) =>
        new("Motor insurance pricing, from policy and claim files to a live quote.")
        {
            ServeCommand.Create(clock),
            SampleCommand.Create(),
            InspectCommand.Create(),
            InitCommand.Create(),
            FitCommand.Create(),
            GroupsCommand.Create(),
            OneWayCommand.Create(),
            TailCommand.Create(),
            CredibilityCommand.Create(),
            new Command("bonus-malus", "Price a driver's claim history: Bayesian tables, and scales with levels.")
            {
                BonusMalusTableCommand.Create(clock),
                BonusMalusScaleCommand.Create(clock),
            },
            DependenceCommand.Create(),
            DependenceModelCommand.Create(),
            QuoteCommand.Create(),
            PredictCommand.Create(),
            ValidateCommand.Create(),
            AdjustCommand.Create(),
            CompareCommand.Create(),
            DevelopmentCommand.Create(),
            IndicationCommand.Create(),
            MonitorCommand.Create(),
            ReviewCommand.Create(),
            CheckCommand.Create(),
            ExportCommand.Create(),
            ReportCommand.Create(),
            TariffsCommand.Create(),
            PortfoliosCommand.Create(),
            QuotesCommand.Create(),
            KeysCommand.Create(clock),
            BackupCommand.Create(),
            RestoreCommand.Create(),
        };

    private static InputException UsageError(ParseResult parsed)
    {
        var errors = parsed.Errors.Select(error => error.Message).Distinct().Take(MaxParseErrorsShown);
        var knownWords = parsed.CommandResult.Command.Children.Select(child => child.Name);
        var hint = parsed.UnmatchedTokens is [var unknown, ..] ? Wording.Suggestion(unknown, knownWords) : "";
        var subcommands = parsed.Tokens.Where(token => token.Type == TokenType.Command).Select(token => token.Value);
        var path = parsed.CommandResult.Command is RootCommand ? [] : subcommands;
        var help = string.Join(' ', ["ratebook", .. path, "--help"]);
        return new InputException($"{string.Join(' ', errors)}{hint} See '{help}'.");
    }

    private static string Describe(Exception error) =>
        error switch
        {
            RpcException { StatusCode: StatusCode.Unavailable } call =>
                $"The server cannot be reached. Check --server, which takes the gRPC port. {call.Status.Detail}",
            RpcException call => $"{call.StatusCode}: {call.Status.Detail}",
            OutOfMemoryException => "There is not enough memory for this work.",
            _ when Environment.GetEnvironmentVariable("RATEBOOK_DEBUG") == "1" => error.ToString(),
            DbException => $"The database cannot be used: {error.Message}",
            IOException or UnauthorizedAccessException => error.Message,
            _ => $"Unexpected {error.GetType().Name}: {error.Message} Set RATEBOOK_DEBUG=1 for details.",
        };
}
