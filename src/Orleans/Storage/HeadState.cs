using Orleans.Storage;

namespace JoinGen.Orleans.Storage;

/// <summary>The one state that is ever replaced. That is on condition of its ETag, so of two activations only one can go on.</summary>
internal sealed class HeadState(GrainStates states)
{
    private const string Name = "head";

    private string? eTag;

    /// <summary>Whether the last write has failed. It may have landed all the same, or may land yet.</summary>
    private bool isInDoubt;

    public async Task<string?> ReadAsync()
    {
        StateText found = await states.ReadAsync(Name);
        eTag = found.ETag;
        return found.Text;
    }

    public async Task<bool> HasChangedAsync() => (await states.ReadAsync(Name)).ETag != eTag;

    /// <summary>
    /// Replaces the head with a text that nobody else can have. After a failure it may be called again only with the same.
    /// </summary>
    /// <exception cref="DisplacedException">Another activation has written it.</exception>
    public async Task WriteAsync(string text)
    {
        if (!isInDoubt || !await HasLandedAsync(text))
        {
            isInDoubt = true;
            await ReplaceAsync(text);
        }

        isInDoubt = false;
        await states.Gate.TidyAsync();
    }

    public Task ClearAsync() => states.ClearAsync(Name, eTag);

    private async Task ReplaceAsync(string text)
    {
        // An insert has no ETag to make it conditional, and not every store refuses a second.
        if (eTag is null)
        {
            await states.Gate.EnterAsync();
        }

        try
        {
            eTag = await states.WriteAsync(Name, text, eTag);
        }
        catch (InconsistentStateException)
        {
            // The rival may be an earlier attempt of ours, which has landed late.
            if (!await HasLandedAsync(text))
            {
                throw;
            }
        }
    }

    /// <summary>Reads what became of a write. It throws if the head is neither the old one nor ours.</summary>
    private async Task<bool> HasLandedAsync(string text)
    {
        StateText found = await states.ReadAsync(Name);
        if (found.ETag == eTag)
        {
            return false;
        }

        if (found.Text != text)
        {
            await states.Gate.TidyAsync();
            throw new DisplacedException();
        }

        eTag = found.ETag;
        return true;
    }
}
