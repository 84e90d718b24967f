namespace JoinGen.CompilerServices;

/// <summary>What <see cref="Joins.Attach"/> returns. Once disposed, it holds nothing.</summary>
internal sealed class Attachment : IDisposable
{
    private List<(AttachedGroup Group, long Number)>? matchers;

    public static Attachment Of(JoinCore core)
    {
        AttachedGroup[] matchers = [.. core.Lineage.Select(part => part.GetAttachedGroup()).OfType<AttachedGroup>()];
        if (matchers.Length == 0)
        {
            throw new InvalidOperationException(
                $"No rule of {core.Table.ClassName} names an open channel, so there is nothing to attach: its rules count already.");
        }

        core.Host?.Before(core, HostedOperation.Attach);
        var attachment = new Attachment { matchers = new(matchers.Length) };
        try
        {
            foreach (AttachedGroup matcher in matchers)
            {
                matcher.Core.LoadOptions();
                attachment.matchers!.Add((matcher, matcher.Attach()));
            }
        }
        catch
        {
            attachment.Dispose();
            throw;
        }

        return attachment;
    }

    public void Dispose()
    {
        // A refusal must leave the attachment as it is, so that it can still be disposed later.
        matchers?.ForEach(part => part.Group.Net.ThrowIfHeldByThisThread());
        if (matchers is [var (first, _), ..] attached)
        {
            first.Core.Host?.Before(first.Core, HostedOperation.Detach);
            attached.ForEach(part => part.Group.Detach(part.Number));
        }

        matchers = null;
    }
}
