using JoinGen.CompilerServices;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>What one rule, or the constructor, takes, sends and answers. All of it is stored in one write, or none.</summary>
internal sealed class Transaction(Site site, Firing? firing)
{
    private static readonly AsyncLocal<Transaction?> Ambient = new();

    public Site Site => site;

    public Firing? Firing => firing;

    public JoinRule? Rule { get; } = firing?.Rule;

    /// <summary>The key of its stored match, if it is to run again after a crash.</summary>
    public string? Key { get; set; }

    public List<Entry> Taken { get; } = new(capacity: 2);

    /// <summary>Those of the taken messages that come back. Null if there are none.</summary>
    public List<Entry>? Borrowed { get; set; }

    public List<WaitingCall> Callers { get; } = [];

    public List<Send> Sends { get; } = new(capacity: 1);

    public List<(WaitingCall Call, Outcome Outcome)> Answers { get; } = [];

    public bool IsOpen { get; set; } = true;

    /// <summary>What its last attempt threw.</summary>
    public Exception? Failure { get; set; }

    /// <summary>That failure as text, once the rule waits to run again.</summary>
    public string? Problem { get; set; }

    /// <summary>The transaction of the code that is running, unless that code has outlived it or belongs to another object.</summary>
    public static Transaction? CurrentIn(Site site) => Ambient.Value is { IsOpen: true } current && current.Site == site ? current : null;

    /// <summary>Holds until the asynchronous method that calls this returns.</summary>
    public void MakeCurrent() => Ambient.Value = this;
}
