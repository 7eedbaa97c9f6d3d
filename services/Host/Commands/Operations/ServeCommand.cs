using System.CommandLine;
using Ratebook.Host.Serving;
using Ratebook.Host.Terminal;

namespace Ratebook.Host.Commands.Operations;

internal sealed class ServeCommand(Command command, TimeProvider clock)
{
    private readonly Option<bool> demo = command.Option<bool>(
        "--demo",
        "On first start, fit and publish a tariff and a whole product on simulated portfolios."
    );
    private readonly InstallationFlags installationFlags = new(command);
    private readonly Option<int?> port = command.Option<int?>(
        "--port",
        "The port of the pages, JSON and health checks. Default 5080.",
        "N"
    );
    private readonly Option<int?> grpcPort = command.Option<int?>(
        "--grpc-port",
        "The gRPC port. Default: the one after --port.",
        "N"
    );
    private readonly Option<string[]> roles = command.List(
        "--roles",
        "What to run, of portfolios, frequency, severity, tail, credibility, tariffs, quoting and web. Default: all.",
        "A,B"
    );

    public static Command Create(TimeProvider clock)
    {
        var command = new Command(
            "serve",
            "Run the services and the web pages. With no settings: all roles, SQLite, loopback only."
        );
        command.SetAction(new ServeCommand(command, clock).RunAsync);
        return command;
    }

    private Task<int> RunAsync(ParseResult given)
    {
        var installation = installationFlags.Read(
            given,
            ("Port", given.GetValue(port)),
            ("GrpcPort", given.GetValue(grpcPort))
        );
        return Server.RunAsync(installation, given.GetValue(roles) ?? [], given.GetValue(demo), clock);
    }
}
