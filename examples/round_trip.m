% Submit an outline, wait for its map, and save the coefficients.
url = getenv('CAVITYMAP_URL');
if isempty(url), url = 'http://127.0.0.1:8000'; end
headers = {'Authorization', ['Bearer ' getenv('CAVITYMAP_KEY')]; 'Prefer', 'wait=20'};
reading = weboptions('HeaderFields', headers, 'ContentType', 'text', 'Timeout', 60);
writing = weboptions('HeaderFields', headers, 'ContentType', 'text', 'Timeout', 60, ...
                     'MediaType', 'application/json');

request = fileread(fullfile(fileparts(mfilename('fullpath')), 'ellipse.json'));
job = jsondecode(webwrite([url '/v1/jobs'], request, writing));
while any(strcmp(job.status, {'queued', 'running'}))
    job = jsondecode(webread([url '/v1/jobs/' job.id], reading));
end
if ~strcmp(job.status, 'succeeded'), error('The job ended as %s.', job.status); end

fprintf('alpha = %.15g\n', job.result.map.alpha);
file = fopen('coefficients.csv', 'w');
fwrite(file, webread([url '/v1/jobs/' job.id '/coefficients.csv'], reading));
fclose(file);
