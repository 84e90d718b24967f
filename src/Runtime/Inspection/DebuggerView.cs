using System.Diagnostics;
using JoinGen.CompilerServices;

namespace JoinGen.Inspection;

/// <summary>Shows the pending messages in a debugger. It takes no lock, since a stopped thread may hold one.</summary>
internal sealed class DebuggerView(JoinCore core)
{
    public DebuggerView(JoinView view)
        : this(view.Core)
    {
    }

    [DebuggerBrowsable(DebuggerBrowsableState.RootHidden)]
    public PendingMessage[] Pending => Snapshot.Read(core.AllMatchers());
}
