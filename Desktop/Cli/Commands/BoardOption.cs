using System.CommandLine;
using Plugbuck.Design;

namespace Plugbuck.Cli.Commands;

/// <summary>The board that a bench report names.</summary>
internal sealed class BoardOption
{
    private readonly Option<string> _board = Options.Text("--board", "BOARD", "The board file, for the report to name");

    internal BoardOption(Command command) => command.Add(_board);

    internal Scenario? Load(ParseResult parsed) => parsed.GetValue(_board) is not { } path ? null
        : Scenario.Load(path) is { IsBoard: true } board ? board
        : throw new InputException($"{path}:1: this is a scenario, not a board file");
}
